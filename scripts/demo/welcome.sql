\echo
\echo 'The tables are readings and trees. The server is removed when you quit. Try:'
\echo
\echo '  SELECT room, r.answer, r.bound FROM trees, approx_corr(temp, hum, 0.01) AS r;'
\echo '  SELECT room, corr(temperature, humidity) FROM readings GROUP BY room;'
\echo '  SELECT room, i.* FROM trees, segtree_info(temp) AS i;'
\echo
