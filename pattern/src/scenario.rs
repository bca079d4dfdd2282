//! What firmware would tell the lights, and when. A CSV and a project's inputs go in, and timed
//! steps for a player come out, so that a behaviour can be tried and exported with no firmware.
//!
//! ```
//! use glowline_pattern::project::{Input, Project, Template};
//! use glowline_pattern::scenario::{Scenario, Step};
//!
//! let inputs = Project::starter(Template::Rgb3196a).all_inputs();
//! let scenario = Scenario::parse(b"time_ms,input,value\n500,brightness,20\n", &inputs)?;
//! assert_eq!(scenario.steps(), [Step::new(500, Input::BRIGHTNESS, 20)]);
//! # Ok::<(), glowline_pattern::scenario::ScenarioError>(())
//! ```

use serde::{Deserialize, Serialize};

use crate::project::{Input, InputKind, Pattern, Project, limits};
use crate::table::{Row, Table, cell};
use crate::text;

const INPUT_COLUMN: &[&str] = &["input", "inputs", "inputname", "name"];
const VALUE_COLUMN: &[&str] = &["value", "values", "val"];

/// Settings of inputs, in the order of their times.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Step>", into = "Vec<Step>")]
pub struct Scenario {
    steps: Vec<Step>,
}

/// One setting of one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// When, from the scenario's start.
    pub at_ms: u32,
    /// The input's place in [`Project::all_inputs`].
    pub input: usize,
    /// The value, as a player holds it. See [`InputKind`].
    pub value: i32,
}

/// Why a scenario was not read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ScenarioError {
    #[error("this is not a scenario: it needs a header like time_ms,input,value")]
    NoHeader,
    #[error("line {line}: {cause}")]
    Line { line: u64, cause: String },
}

impl Step {
    /// Sets an input to a value at a time.
    pub fn new(at_ms: u32, input: usize, value: i32) -> Self {
        Self { at_ms, input, value }
    }
}

impl Scenario {
    /// Reads a CSV with the columns `time_ms`, `input` and `value`. Any other column is a remark.
    pub fn parse(bytes: &[u8], inputs: &[Input]) -> Result<Self, ScenarioError> {
        let text = text::decode_any(bytes);
        let table = Table::find(&text).ok_or(ScenarioError::NoHeader)?;
        let input_column = table.column(INPUT_COLUMN).ok_or(ScenarioError::NoHeader)?;
        let value_column = table.column(VALUE_COLUMN);
        let reader = Reader { table: &table, input_column, value_column, inputs };
        let mut steps: Vec<Step> = Vec::new();
        for row in table.rows() {
            let step = reader.step(&row, steps.last().map_or(0, |step| step.at_ms));
            steps.push(step.map_err(|cause| ScenarioError::Line { line: row.line, cause })?);
        }
        Ok(Self { steps })
    }

    /// The CSV that [`parse`](Self::parse) reads back. A step's input that is not among `inputs`
    /// is written as its number, which `parse` refuses.
    pub fn to_csv(&self, inputs: &[Input]) -> String {
        let mut csv = String::from("time_ms,input,value\n");
        for &Step { at_ms, input, value } in &self.steps {
            let [name, value] = match inputs.get(input) {
                Some(input @ Input { kind: InputKind::Choice(_), .. }) => {
                    [cell::write(&input.name), cell::write(&input.format(value))]
                }
                Some(input) => [cell::write(&input.name), input.format(value)],
                None => [input.to_string(), value.to_string()],
            };
            csv += &format!("{at_ms},{name},{value}\n");
        }
        csv
    }

    /// Adds a step, after all that are not later.
    pub fn push(&mut self, step: Step) {
        let place = self.steps.partition_point(|other| other.at_ms <= step.at_ms);
        self.steps.insert(place, step);
    }

    /// The steps. Those of one time take effect together, in this order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The time of the last step.
    pub fn last_ms(&self) -> u32 {
        self.steps.last().map_or(0, |step| step.at_ms)
    }

    /// The places of the patterns that its steps start.
    pub fn patterns(&self) -> impl Iterator<Item = usize> {
        let starts = self.steps.iter().filter(|step| step.input == Input::PATTERN);
        starts.filter_map(|step| step.value.try_into().ok())
    }

    /// A time that shows all of it, on a project that starts with `pattern`: after its last step,
    /// the longest that any pattern or rule in play takes.
    pub fn duration_ms(&self, project: &Project, pattern: Option<usize>) -> u32 {
        let length = |place: usize| project.patterns.get(place).map_or(0, Pattern::total_ms);
        let mut longest = self.patterns().chain(pattern).map(length).max().unwrap_or(0);
        for layer in &project.layers {
            for rule in &layer.rules {
                let played = project.patterns.iter().position(|pattern| pattern.name == rule.play);
                let rule_ms = rule.for_ms.or(played.map(length)).unwrap_or(0);
                longest = longest.max(rule_ms.saturating_add(layer.fade_ms));
            }
        }
        self.last_ms().saturating_add(longest).max(1)
    }
}

impl From<Vec<Step>> for Scenario {
    fn from(steps: Vec<Step>) -> Self {
        steps.into_iter().collect()
    }
}

impl From<Scenario> for Vec<Step> {
    fn from(scenario: Scenario) -> Self {
        scenario.steps
    }
}

impl FromIterator<Step> for Scenario {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        let mut scenario = Self::default();
        steps.into_iter().for_each(|step| scenario.push(step));
        scenario
    }
}

struct Reader<'a> {
    table: &'a Table<'a>,
    input_column: usize,
    /// A scenario of events alone needs none.
    value_column: Option<usize>,
    inputs: &'a [Input],
}

impl Reader<'_> {
    fn step(&self, row: &Row, before_ms: u32) -> Result<Step, String> {
        let at_ms = self.table.millis(row)?;
        if at_ms < before_ms {
            return Err(format!(
                "its time of {at_ms} ms is earlier than the {before_ms} ms before it"
            ));
        } else if at_ms > limits::LENGTH_MS {
            return Err(format!("its time is past the limit of {} ms", limits::LENGTH_MS));
        }
        // A remark in the last column may have separators in it. A value may not.
        let columns = self.table.header().len();
        let is_last = |column: usize| column + 1 == columns;
        if row.len() > columns && is_last(self.value_column.unwrap_or(self.input_column)) {
            return Err(format!("it has {} cells, and the header has {columns}", row.len()));
        }
        let name = row.cell(self.input_column);
        let names = self.inputs.iter().map(|input| &input.name);
        let place =
            Input::find(self.inputs, name).or_else(|why| defused(names, name).ok_or(why))?;
        Ok(Step::new(at_ms, place, self.value(row, &self.inputs[place])?))
    }

    fn value(&self, row: &Row, input: &Input) -> Result<i32, String> {
        let text = match self.value_column {
            Some(column) => row.cell(column),
            None if input.kind == InputKind::Event => "",
            None => return Err(format!("{:?} needs a column named value", input.name)),
        };
        input.parse(text).or_else(|why| match &input.kind {
            InputKind::Choice(names) => defused(names.iter(), text).map(|at| at as i32).ok_or(why),
            _ => Err(why),
        })
    }
}

/// The place of the name that [`Scenario::to_csv`] had to change into `text`.
fn defused<'a>(mut names: impl Iterator<Item = &'a String>, text: &str) -> Option<usize> {
    names.position(|name| cell::defuse(name).trim() == text)
}
