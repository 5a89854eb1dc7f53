import java.sql.*;
import java.time.OffsetDateTime;
import java.util.Properties;

/** Asks through the JDBC driver, in text and in binary mode. test_drivers.py makes the tables. */
class Jdbc {
    static final OffsetDateTime SINCE = OffsetDateTime.parse("2014-06-01T05:00Z");

    public static void main(String[] arguments) throws SQLException {
        for (String mode : new String[] {"text", "binary"}) {
            Properties settings = new Properties();
            settings.setProperty("user", "postgres");
            settings.setProperty("password", arguments[1]);
            settings.setProperty("binaryTransfer", String.valueOf(mode.equals("binary")));
            // At -1, every statement is prepared on the server, and binary from its first run.
            settings.setProperty("prepareThreshold", mode.equals("binary") ? "-1" : "1");
            try (Connection db = DriverManager.getConnection(arguments[0], settings)) {
                for (int run = 0; run < 7; run++) {
                    ask(db);
                }
            }
            System.out.println(mode);
        }
    }

    static void ask(Connection db) throws SQLException {
        double exact = first(db, "SELECT corr(x, y) FROM readings WHERE room = 2 AND ts >= ?", SINCE).getDouble(1);
        for (ResultSet r : new ResultSet[] {
            call(db, "approx_corr(a, b, ?, since => ?)", 0.01, SINCE),
            call(db, "approx_query(?, ?, a, b, since => ?, max_nodes => ?)", "corr(a, b)", 0.01, SINCE, 1000L),
        }) {
            assert r.getBoolean("met") && r.getDouble("lo") <= exact && exact <= r.getDouble("hi");
            assert r.getLong("n") == 2580;
        }
        assert call(db, "approx_xcorr(a, b, ?, ?)", "6 min", 0.01).getDouble("answer") > 0.99;
        assert call(db, "approx_best_lag(a, b, ?, ?)", "1 h", 0.01).getString("lag").equals("00:06:00");
        assert call(db, "approx_corr_above(a, b, ?)", 0.1).getBoolean(1);
        assert call(db, "approx_rolling_corr(a, b, ?, ?)", "1 day", 0.01).getLong("n") == 1440;
        assert call(db, "segtree_plot(a, ?, ?)", 5, SINCE).getObject("time", OffsetDateTime.class).isEqual(SINCE);
        assert call(db, "approx_corr_top(?::regclass, ?, ?, ?, ?, ?)", "rooms", "room", "b", "2", 1, 0.01).getInt("rank") == 1;

        ResultSet tree = first(db, "SELECT a, segtree_send(a) FROM rooms WHERE room = 2");
        assert first(db, "SELECT segtree_send(?::segtree) = ?", tree.getString(1), tree.getBytes(2)).getBoolean(1);
    }

    static ResultSet call(Connection db, String call, Object... parameters) throws SQLException {
        return first(db, "SELECT r.* FROM rooms, " + call + " AS r WHERE room = 2", parameters);
    }

    static ResultSet first(Connection db, String query, Object... parameters) throws SQLException {
        PreparedStatement statement = db.prepareStatement(query);
        for (int at = 0; at < parameters.length; at++) {
            statement.setObject(at + 1, parameters[at]);
        }
        ResultSet rows = statement.executeQuery();
        if (!rows.next()) {
            throw new AssertionError("no row from " + query);
        }
        return rows;
    }
}
