//! Series with their trees, and the judging of every answer about them.

use platodb::query::{Answer, Bounds, Budget, Goal, Settings};
use platodb::series::Window;
use rand::Rng as _;

use super::generate;
use super::oracle::{Exact, Oracle, judge, judge_bounded_or_not};
use super::{Points, Rng, Trees, build, navigator, options, trees};

/// It takes all the steps that an ordinary eps may, some of which an eps of 0 skips.
pub const ALMOST_EXACT: Goal = Goal::Absolute(1e-300);

pub struct Case {
    pub series: Vec<Points>,
    pub trees: Trees,
    pub window: Window,
}

impl Case {
    pub fn new(rng: &mut Rng, how_many: usize, count: usize, wild: bool, any_model: bool) -> Self {
        let series = generate::series(rng, how_many, count, wild);
        let mut options = generate::options(rng, count, any_model);
        let mut trees = Vec::new();
        for points in &series {
            trees.push(Some(generate::stored(rng, points, &options)));
            if rng.random_bool(0.3) {
                options = generate::options(rng, count, any_model);
            }
        }
        Self { window: generate::window(rng, &series[0]), series, trees }
    }

    pub fn of(series: Vec<Points>, stored: &[Vec<u8>]) -> Self {
        let stored: Vec<&[u8]> = stored.iter().map(Vec::as_slice).collect();
        Self { series, trees: trees(&stored), window: Window::all() }
    }

    pub fn by_default(series: Vec<Points>) -> Self {
        let stored: Vec<_> = series.iter().map(|points| build(points, &options("{}"))).collect();
        Self::of(series, &stored)
    }

    pub fn oracle(&self) -> Oracle<'_> {
        Oracle { series: &self.series, window: &self.window }
    }

    pub fn truth(&self, query: &str) -> Option<Exact> {
        self.oracle().answer(query)
    }

    /// Judges the answer after every round, and returns the last.
    pub fn check(
        &self,
        query: &str,
        truth: Option<&Exact>,
        goal: Goal,
        settings: Settings,
    ) -> Answer {
        let context = format!("{query} over {:?} with {goal:?}, {settings:?}", self.window);
        let mut navigator = navigator(query, &self.trees, &self.window, settings);
        let (mut earlier, mut is_running) = (navigator.answer(goal), true);
        let judge =
            if self.oracle().may_be_unbounded(query) { judge_bounded_or_not } else { judge };
        judge(&earlier, truth, &context);
        while is_running {
            is_running = navigator.improve(goal).unwrap();
            let answer = navigator.answer(goal);
            judge(&answer, truth, &context);
            check_is_nested(&answer, &earlier, navigator.is_undefined(), &context);
            earlier = answer;
        }
        assert!(
            truth.is_none() || !navigator.is_undefined(),
            "{context}: a defined answer is NULL"
        );
        earlier
    }

    /// Stops after every number of nodes that makes a difference, up to a limit, and then goes to the end.
    pub fn check_every_stop(&self, query: &str, bounds: Bounds, most_stops: u64) {
        let truth = self.truth(query);
        let run = |max_nodes| {
            let settings = Settings {
                bounds,
                budget: Budget { max_nodes, deadline: None },
                confidence: None,
                seed: 0,
            };
            self.check(query, truth.as_ref(), Goal::Absolute(0.0), settings)
        };
        let mut earlier = run(Some(0));
        for max_nodes in earlier.nodes + 1..earlier.nodes + most_stops {
            let (answer, context) = (run(Some(max_nodes)), format!("{query} in {max_nodes} nodes"));
            assert!(answer.nodes <= max_nodes, "{context}: {answer:?}");
            check_is_nested(&answer, &earlier, truth.is_none(), &context);
            let is_kept = answer.value.is_some() || answer.interval.is_none();
            assert!(is_kept, "{context}: {answer:?} has lost its value");
            earlier = answer;
            if answer.nodes + 100 < max_nodes {
                break;
            }
        }
        // With no limit the rounds differ, and so may the last digits.
        let is_kept = run(None).interval.is_some() || earlier.interval.is_none();
        assert!(is_kept || truth.is_none(), "{query}: only a limit gives {earlier:?}");
        // Any interval is narrow enough for this, so only doubt whether there is an answer can miss it.
        let settings = Settings { bounds, ..Settings::default() };
        self.check(query, truth.as_ref(), Goal::Absolute(f64::MAX), settings);
        if query.contains("filter") {
            self.check(query, truth.as_ref(), ALMOST_EXACT, settings);
        }
    }
}

/// More work narrows an interval. It takes one away only by finding that the result is undefined.
fn check_is_nested(answer: &Answer, earlier: &Answer, is_undefined: bool, context: &str) {
    let Some(before) = earlier.interval else { return };
    let is_nested = answer.interval.map_or(is_undefined, |now| now.within(before) == now);
    assert!(is_nested, "{context}: {answer:?} comes after {earlier:?}");
}
