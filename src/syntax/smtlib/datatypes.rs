//! Trees to datatypes: their declarations, constructors, selectors, testers and `match`.

use rustc_hash::FxHashSet;

use super::application::{arguments, exactly};
use super::environment::SortBinding;
use super::{Binding, Elaborator, Expr, Kind, write_symbol};
use crate::error::{Error, Result, excerpt};
use crate::term::{Constructor, Datatype, Family, Formula, Sort, Symbol, Term, Value, Variant};

/// One datatype of a declaration.
struct Declared<'e> {
    name: Expr<'e>,
    parameters: Vec<Expr<'e>>,
    constructors: Vec<Expr<'e>>,
}

impl<'e> Declared<'e> {
    /// `body` is `(constructor ...)` or `(par (name ...) (constructor ...))`.
    fn new(name: Expr<'e>, body: Expr<'e>) -> Result<Self> {
        let (mut parameters, mut constructors) = (Vec::new(), body);
        if body.head() == Some("par") {
            let [names, list] = body.operands("(par (name ...) (constructor ...))")?;
            (parameters, constructors) = (names.expect_list("sort parameters")?.collect(), list);
        }
        Ok(Self { name, parameters, constructors: constructors.expect_list("constructors")?.collect() })
    }

    /// The datatypes of `(declare-datatypes heads bodies)`. Without heads it has Z3's older form.
    fn all(heads: Expr<'e>, bodies: Expr<'e>) -> Result<Vec<Self>> {
        let (count, list) = (heads.expect_list("sorts")?.count(), bodies.expect_list("datatypes")?);
        if count == 0 {
            let older = |body: Expr<'e>| {
                let name = body.elements().next().ok_or_else(|| body.expected("(name constructor ...)"))?;
                Ok(Self { name, parameters: Vec::new(), constructors: arguments(body).collect() })
            };
            return list.map(older).collect();
        } else if list.clone().count() != count {
            return Err(bodies.expected("one datatype for each sort"));
        }
        let standard = |(head, body): (Expr<'e>, Expr<'e>)| {
            let name = head.elements().next().ok_or_else(|| head.expected("(name arity)"))?;
            let declared = Self::new(name, body)?;
            match head.optional_count(1, "(name arity)")?.unwrap_or(0) {
                arity if arity == declared.parameters.len() => Ok(declared),
                arity => Err(body.expected(&format!("a datatype with {arity} parameters"))),
            }
        };
        heads.elements().zip(list).map(standard).collect()
    }
}

impl Elaborator<'_> {
    /// `declare-datatype` and `declare-datatypes`
    pub(super) fn declare_datatypes(&mut self, command: Expr<'_>) -> Result<()> {
        let group = if command.head() == Some("declare-datatype") {
            let [name, body] = command.operands("(declare-datatype name (constructor ...))")?;
            vec![Declared::new(name, body)?]
        } else {
            let [heads, bodies] = command.operands("(declare-datatypes ((name arity) ...) (datatype ...))")?;
            Declared::all(heads, bodies)?
        };
        let mut families = Vec::new();
        for Declared { name, parameters, .. } in &group {
            let (symbol, mut spelling) = (self.new_sort_name(*name)?, String::new());
            write_symbol(&mut spelling, self.store.name(symbol));
            families.push(self.store.declare_family(&spelling, parameters.len()));
            self.environment.sorts.bind(symbol, SortBinding::Datatype(families[families.len() - 1]));
        }
        for (declared, &family) in group.iter().zip(&families) {
            let (height, mut parameters) = (self.environment.sorts.height(), Vec::new());
            for (place, name) in declared.parameters.iter().enumerate() {
                parameters.push(self.store.sort_parameter(place));
                let symbol = self.symbol(name.expect_name()?)?;
                self.environment.sorts.bind(symbol, SortBinding::Alias(parameters[place]));
            }
            let variants = declared.constructors.iter().enumerate().map(|(i, &expr)| self.variant(family, i, expr));
            let variants = variants.collect::<Result<_>>()?;
            self.environment.sorts.truncate(height);
            self.store.define_family(family, variants);
            // This instance has the declaration checked now, rather than at its first use.
            self.store.instance(family, &parameters)?;
        }
        self.complete_sorts(command)
    }

    /// Reads `(name (selector sort) ...)`, the constructor at `place` in `family`, and binds its names.
    fn variant(&mut self, family: Family, place: usize, expr: Expr<'_>) -> Result<Variant> {
        let name = self.new_name(expr.elements().next().unwrap_or(expr))?;
        self.environment.globals.bind(name, Binding::Constructor { family, place });
        let mut fields = Vec::new();
        for pair in expr.elements().skip(1) {
            let [selector, sort] = pair.elements().exactly().ok_or_else(|| pair.expected("(selector sort)"))?;
            let selector = self.new_name(selector)?;
            self.environment.globals.bind(selector, Binding::Selector { family, place, field: fields.len() });
            fields.push((selector, self.incomplete_sort(sort)?));
        }
        Ok(Variant { name, fields })
    }

    /// `sort` as an instance of `family`, if it is one.
    fn as_instance(&self, sort: Option<Sort>, family: Family) -> Option<Datatype> {
        match sort {
            Some(Sort::Datatype(datatype)) if self.store.family(datatype) == family => Some(datatype),
            _ => None,
        }
    }

    /// `expr`, which is the constructor at `place` in `family`, or applies it.
    #[inline(never)]
    pub(super) fn construction(
        &mut self,
        expr: Expr<'_>,
        family: Family,
        place: usize,
        wanted: Option<Sort>,
    ) -> Result<Value> {
        let variants = self.store.variants(family).clone();
        let Variant { name, fields } = &variants[place];
        let operands: Vec<_> = arguments(expr).collect();
        if operands.len() != fields.len() {
            let (name, count) = (excerpt(self.store.name(*name)), fields.len());
            let message = format!("the constructor {name} has {count} fields, but is given {}", operands.len());
            return Err(Error::Sort(expr.cause(message)));
        }
        let (datatype, mut values) = match self.as_instance(wanted, family) {
            Some(datatype) => (datatype, Vec::new()),
            None => self.infer_instance(expr, family, fields, &operands)?,
        };
        values.resize(operands.len(), None);
        let constructor = self.store.constructor(datatype, place);
        let fields = self.store.selectors(constructor).zip(operands).zip(values).map(|((selector, operand), value)| {
            let sort = self.store.field_sort(selector);
            match value {
                Some(value) => self.fit(operand, value, sort),
                None => self.of_sort(operand, sort),
            }
        });
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Ok(Value::Element(self.store.construct(constructor, fields)))
    }

    /// The instance of `family` in which `fields` take `operands`, and those operands that were read to tell.
    fn infer_instance(
        &mut self,
        expr: Expr<'_>,
        family: Family,
        fields: &[(Symbol, Sort)],
        operands: &[Expr<'_>],
    ) -> Result<(Datatype, Vec<Option<Value>>)> {
        let (mut sorts, mut values) = (vec![None; self.store.arity(family)], Vec::new());
        for (&(_, pattern), &operand) in
            fields.iter().zip(operands).take_while(|_| !sorts.is_empty()).collect::<Vec<_>>()
        {
            // A constructor such as `nil` has its sort from its place.
            let value = if self.constructor_called(operand).is_some() && !sorts.contains(&None) {
                None
            } else {
                Some(self.value(operand, None)?)
            };
            value.iter().for_each(|value| self.store.infer_arguments(pattern, self.store.sort_of(value), &mut sorts));
            values.push(value);
        }
        let Some(sorts) = sorts.into_iter().collect::<Option<Vec<_>>>() else {
            return Err(Error::Sort(expr.cause(format!("the sort of {} must be given with as", expr.excerpt()))));
        };
        let datatype = self.store.instance(family, &sorts)?;
        self.complete_sorts(expr).map(|()| (datatype, values))
    }

    /// The family and the place of the constructor that `name` is, if it is one.
    fn constructor_called(&self, name: Expr<'_>) -> Option<(Family, usize)> {
        self.constructor_named(name.name()?)
    }

    pub(super) fn constructor_named(&self, name: &str) -> Option<(Family, usize)> {
        match self.environment.get(self.store.find_symbol(name)?)? {
            &Binding::Constructor { family, place } => Some((family, place)),
            _ => None,
        }
    }

    /// The one operand of `expr`, which belongs to `family`, and its constructor at `place`.
    fn subject(&mut self, expr: Expr<'_>, family: Family, place: usize) -> Result<(Term, Constructor)> {
        let [operand] = exactly(expr)?;
        let only = (self.store.arity(family) == 0).then(|| self.store.instance(family, &[])).transpose()?;
        let value = self.value(operand, only.map(Sort::Datatype))?;
        match (self.as_instance(Some(self.store.sort_of(&value)), family), &value) {
            (Some(datatype), &Value::Element(term)) => Ok((term, self.store.constructor(datatype, place))),
            _ => {
                let name = excerpt(self.store.name(self.store.variants(family)[place].name));
                let sort = excerpt(self.store.sort_name(self.store.sort_of(&value)));
                let message = format!("expected the datatype of {name}, but {} has sort {sort}", operand.excerpt());
                Err(Error::Sort(operand.cause(message)))
            }
        }
    }

    /// `expr`, which applies the selector of a `field` of the constructor at `place` in `family`.
    #[inline(never)]
    pub(super) fn selection(&mut self, expr: Expr<'_>, family: Family, place: usize, field: usize) -> Result<Value> {
        let (term, constructor) = self.subject(expr, family, place)?;
        let selector = self.store.selectors(constructor).nth(field).expect("the constructor has the field");
        Ok(self.store.field(selector, term))
    }

    /// `expr`, which applies the tester of the constructor at `place` in `family`.
    #[inline(never)]
    pub(super) fn test(&mut self, expr: Expr<'_>, (family, place): (Family, usize)) -> Result<Value> {
        let (term, constructor) = self.subject(expr, family, place)?;
        Ok(Value::Bool(self.store.test(constructor, term)))
    }

    /// `expr`, which is `((_ is name) term)`.
    pub(super) fn indexed_test(&mut self, expr: Expr<'_>, name: Expr<'_>) -> Result<Value> {
        // Z3 prints the constructor with its signature.
        let name = name.elements().next().unwrap_or(name);
        let constructor = self.constructor_called(name).ok_or_else(|| not_a_constructor(name))?;
        self.test(expr, constructor)
    }

    /// `(match term ((pattern term) ...))`
    #[inline(never)]
    pub(super) fn case_analysis(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let [subject, cases] = expr.operands("(match term ((pattern term) ...))")?;
        let value = self.value(subject, None)?;
        let (Sort::Datatype(datatype), Value::Element(term)) = (self.store.sort_of(&value), value) else {
            return Err(Error::Sort(subject.cause(format!("{} is not of a datatype", subject.excerpt()))));
        };
        let (mut branches, mut covered, mut sort) = (Vec::new(), FxHashSet::default(), wanted);
        for case in cases.expect_list("cases")? {
            let [pattern, body] = case.elements().exactly().ok_or_else(|| case.expected("(pattern term)"))?;
            let height = self.environment.locals.height();
            let constructor = self.pattern(pattern, term, datatype)?;
            let value = self.value(body, sort)?;
            self.environment.locals.truncate(height);
            if sort.is_none() || (sort, self.store.sort_of(&value)) == (Some(Sort::Int), Sort::Real) {
                sort = Some(self.store.sort_of(&value));
            }
            covered.insert(constructor);
            branches.push((constructor.map_or(Formula::TRUE, |made_by| self.store.test(made_by, term)), body, value));
        }
        let missing = self.store.constructors(datatype).find(|&constructor| !covered.contains(&Some(constructor)));
        if let Some(missing) = missing.filter(|_| !covered.contains(&None)) {
            let name = excerpt(self.store.name(self.store.constructor_name(missing)));
            return Err(Error::Sort(cases.cause(format!("match has no case for {name}"))));
        }
        let mut result = None;
        for (condition, body, value) in branches.into_iter().rev() {
            let value = self.fit(body, value, sort.expect("there is a case"))?;
            result = Some(match result {
                Some(otherwise) => self.store.choose(condition, value, otherwise),
                None => value,
            });
        }
        Ok(result.expect("a datatype has a constructor"))
    }

    /// Binds the names of `pattern` to `term` or its fields. Returns its constructor, unless it matches anything.
    fn pattern(&mut self, pattern: Expr<'_>, term: Term, datatype: Datatype) -> Result<Option<Constructor>> {
        let (head, height) = (pattern.elements().next().unwrap_or(pattern), self.environment.locals.height());
        let found = self.constructor_called(head).filter(|&(family, _)| family == self.store.family(datatype));
        let constructor = found.map(|(_, place)| self.store.constructor(datatype, place));
        let bindings = match constructor.map(|constructor| self.store.selectors(constructor)) {
            None if pattern.kind() == Kind::List => return Err(not_a_constructor(head)),
            None => vec![(pattern, Value::Element(term))],
            Some(selectors) if selectors.len() != arguments(pattern).count() => {
                return Err(pattern.expected("a pattern with a name for each field"));
            }
            Some(selectors) => arguments(pattern).zip(selectors.map(|field| self.store.field(field, term))).collect(),
        };
        for (name, value) in bindings.into_iter().filter(|(name, _)| name.text() != "_") {
            let symbol = self.local_name(name, height)?;
            self.environment.locals.bind(symbol, Binding::Value(value));
        }
        Ok(constructor)
    }
}

fn not_a_constructor(name: Expr<'_>) -> Error {
    Error::Sort(name.cause(format!("{} is not a constructor of the datatype", name.excerpt())))
}
