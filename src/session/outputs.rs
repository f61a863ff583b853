//! What a statement says, as the outputs of a cell. The kernel, `:save` and `--update` all use these, so
//! that none of them changes what another has written.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path};

use super::{Interpreter, Reply, ReplyKind, Step};
use crate::formats::ipynb::{MediaType, Output, Stream};

/// A cell shows a digest of a result with more lines.
const LONGEST_IN_CELL: usize = 30;

pub fn is_too_long_for_a_cell(text: &str) -> bool {
    text.lines().count() > LONGEST_IN_CELL
}

/// An output whose views are not worked out yet.
pub enum Shown {
    Echo(Output),
    Reply(Box<Reply>),
}

impl Shown {
    pub fn reply(&self) -> Option<&Reply> {
        if let Self::Reply(reply) = self { Some(reply) } else { None }
    }

    pub fn output(&self, session: &Interpreter) -> Output {
        match self {
            Self::Echo(output) => output.clone(),
            Self::Reply(reply) => session.with_views(Reply::clone(reply)).output(),
        }
    }
}

impl Step<'_> {
    /// How a cell shows a statement of a file that it loads.
    pub fn echo(&self) -> Option<Output> {
        let statement = (!self.statement.is_empty()).then(|| format!("> {}\n", self.statement));
        let text: String = self.comments.iter().map(|line| format!("{line}\n")).chain(statement).collect();
        (!text.trim().is_empty()).then_some(Output::Stream(Stream::Stdout, text))
    }
}

impl Reply {
    pub(crate) fn output(&self) -> Output {
        if matches!(self.kind, ReplyKind::Note | ReplyKind::Warning) {
            return Output::Stream(Stream::Stderr, self.diagnostic() + "\n");
        }
        if !self.kind.is_result() {
            let traceback = self.diagnostic().lines().map(String::from).collect();
            return Output::Error { name: format!("{:?}", self.kind), message: self.text.clone(), traceback };
        }
        // The plain text stays exact, since a replay is checked against it.
        let mut forms = BTreeMap::from([(MediaType::Plain, self.text.clone())]);
        if let Some(digest) = &self.digest {
            let markdown = format!(
                "{}\n\n```\n{}\n```\n\n`_` is the exact result, and `:more` shows it.",
                digest.heading(),
                digest.text
            );
            forms.insert(MediaType::Markdown, markdown);
        } else {
            forms.extend(self.latex().map(|latex| (MediaType::Latex, latex.into())));
            forms.extend(self.svg().map(|svg| (MediaType::Svg, svg.into())));
        }
        Output::Result(forms)
    }

    /// As if its statement had been typed into a cell, which has no file.
    pub(super) fn without_origin(mut self) -> Self {
        if let Some(excerpt) = self.excerpt.as_mut().filter(|excerpt| excerpt.file == self.file) {
            excerpt.file = None;
            excerpt.cell = None;
        }
        Self { file: None, cell: None, ..self }
    }

    /// With its files named as a kernel would name them, which runs in the folder of its notebook.
    pub(super) fn seen_from(mut self, folder: &Path) -> Self {
        if folder.as_os_str().is_empty() || self.kind.is_result() {
            return self;
        }
        let quoted_file = self.excerpt.as_mut().and_then(|excerpt| excerpt.file.as_mut());
        for file in self.file.iter_mut().chain(quoted_file) {
            *file = file.strip_prefix(folder).unwrap_or(file).to_owned();
        }
        self.text = self.text.replace(&format!("`{}{MAIN_SEPARATOR}", folder.display()), "`");
        self
    }
}
