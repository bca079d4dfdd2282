//! Reads and sets the inputs of the bridge's program, for a host that need not have its project.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::error::blame_old_firmware;
use super::{Client, LinkError, Transport};
use crate::link::{InputKind, Reply, Request};

/// An input of the bridge's program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// As the project has it.
    pub name: String,
    /// What its value means.
    pub kind: InputKind,
    /// The values that it takes.
    pub range: RangeInclusive<i32>,
    /// Its value when it was read.
    pub value: i32,
    /// The names of a choice's values or of the patterns, from value 0. Other kinds have none.
    pub choices: Vec<String>,
}

impl<T: Transport> Client<T> {
    /// Sets the input at a place in the list of [`inputs`](Self::inputs).
    pub async fn set(&mut self, input: u16, value: i32) -> Result<(), LinkError> {
        self.command(Request::Set { input, value }).await.map_err(blame_old_firmware)
    }

    /// The inputs of the bridge's program: `brightness`, `power`, `pattern`, then the project's.
    pub async fn inputs(&mut self) -> Result<Vec<Input>, LinkError> {
        let mut inputs = Vec::new();
        for place in 0..u16::MAX {
            let described = self.call(Request::Input(place), |reply| match reply {
                Reply::Input { count, name, kind, min, max, value } => {
                    let (name, range, choices) = (name.into(), min..=max, Vec::new());
                    Some((count, Input { name, kind, range, value, choices }))
                }
                _ => None,
            });
            let (count, mut input) = described.await.map_err(blame_old_firmware)?;
            if matches!(input.kind, InputKind::Choice | InputKind::Pattern) {
                input.choices = self.choices(place, *input.range.end()).await?;
            }
            inputs.push(input);
            if place + 1 >= count {
                break;
            }
        }
        Ok(inputs)
    }

    async fn choices(&mut self, input: u16, last: i32) -> Result<Vec<String>, LinkError> {
        if last > u16::MAX.into() {
            return Err(LinkError::NotABridge);
        }
        let mut names = Vec::new();
        for value in 0..=last {
            let name = self.call(Request::Choice { input, value }, |reply| match reply {
                Reply::Name(name) => Some(name.into()),
                _ => None,
            });
            names.push(name.await?);
        }
        Ok(names)
    }
}
