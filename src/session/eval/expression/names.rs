//! What a bare name stands for: a local, an earlier result, a bound value, a constant, or else an atom.

use super::Evaluation;
use crate::base::Name;
use crate::formula::Formula;
use crate::session::error::Error;
use crate::session::eval::slips;
use crate::session::history::Reference;
use crate::session::value::Value;
use crate::syntax::ast::Ident;
use crate::syntax::words;

impl Evaluation<'_> {
    pub(super) fn name(&mut self, ident: &Ident) -> Result<Value, Error> {
        let name = Name::new(&ident.text);
        let state = &self.context.interpreter.state;
        if let Some(scope) = self.locals.definer(name) {
            return self.local(scope, name, &ident.span).map(Value::from);
        }
        if words::is_result_name(&ident.text) {
            return self.earlier_result(ident);
        }
        if self.context.binding == Some(name) {
            self.context.shifting_names.borrow_mut().push((ident.span.clone(), None));
        }
        if let Some(value) = state.names.get(&name) {
            return Ok(value.clone());
        }
        if let Some(value) = words::python_constant(&ident.text).filter(|_| !self.is_at_hand(name.into())) {
            self.doubtful.push(name.into());
            return Ok(Formula::constant(value).into());
        }
        let stands_alone = self.operand_of_call == Some(ident.span.clone());
        if state.declarations.contains(name) && !stands_alone {
            self.context.warn(format!(
                "`{name}` is read as an atom of its own; a value of the variable is written `{name} = ...`"
            ));
        }
        // Many real names start with one of the letters, but hardly any with two.
        let glued = words::glued_path_operators(&ident.text);
        if glued.is_some_and(|(operators, _)| self.speaks_of_paths || operators.len() > 1)
            && !state.declarations.contains(name)
        {
            self.doubtful.push(name.into());
        }
        slips::unbound_name(self.context, name, stands_alone)?;
        Ok(Formula::atom(name.into()).into())
    }

    /// The value of `_`, or of `_1` and its like.
    fn earlier_result(&self, ident: &Ident) -> Result<Value, Error> {
        let state = &self.context.interpreter.state;
        let numbered = ident.text[1..].parse::<usize>().ok().filter(|number| *number > 0);
        let numbered =
            numbered.and_then(|number| number.checked_add(self.context.interpreter.earlier_results));
        let reference = numbered.map(|number| (ident.span.clone(), Reference::Result(number)));
        self.context.references.borrow_mut().extend(reference);
        if ident.text == "_" {
            let last = state
                .results
                .len()
                .checked_sub(self.context.interpreter.earlier_results)
                .filter(|last| *last > 0);
            self.context
                .shifting_names
                .borrow_mut()
                .push((ident.span.clone(), last.map(|last| format!("_{last}"))));
        }
        let number = if ident.text == "_" { Some(state.results.len()) } else { numbered };
        let result = number.and_then(|number| state.results.get(number.checked_sub(1)?)).cloned();
        result
            .ok_or_else(|| Error::at(format!("there is no result `{}` yet", ident.text), ident.span.clone()))
    }
}
