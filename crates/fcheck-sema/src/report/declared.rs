//! The words for the findings that only declared types give.

use fcheck_syntax::Node;
use text_size::TextRange;

use super::wording::{count, list, of_problem};
use super::{Report, Site};
use crate::diagnostic::{Diagnostic, Rule, Severity};
use crate::finding::{MISSING_FIELDS_NAMED, Needed, Operand, Problem};
use crate::ty::{Declared, Ty};

impl<'db> Report<'db> {
    pub(super) fn typed_finding(
        &self,
        site: Site<'db>,
        range: TextRange,
        problem: &Problem,
    ) -> Option<Diagnostic> {
        let text = self.text(range);
        let mismatch = |message: String, label: &str| {
            Diagnostic::new(Rule::TypeMismatch, range, message, label)
        };
        Some(match problem {
            // Where a brace is at fault, another statement than was meant may end a block.
            Problem::Mismatch { expected: first, found }
            | Problem::Disagreement { first: Operand { ty: first, .. }, found }
                if [first, found].contains(&&Ty::UNIT) && self.damage.blurs_blocks_at(range) =>
            {
                return None;
            }
            Problem::Mismatch { expected, found } => {
                self.mismatch(Rule::TypeMismatch, range, expected, found)
            }
            Problem::WrongArgument { expected, found } => {
                self.mismatch(Rule::WrongArguments, range, expected, found)
            }
            Problem::WrongCount { callee, required, at_most, given } => {
                let takes = if required == at_most {
                    count(*required, "argument")
                } else {
                    format!("{required} to {at_most} arguments")
                };
                let name = self
                    .text(site.range(*callee))
                    .rsplit(['.', ' ', '\n'])
                    .next()
                    .unwrap_or_default();
                let lacks_receiver = given < required
                    && matches!(site.tree[*callee], Node::Name(_))
                    && self.index().is_member_of_self(name, range.start());
                Diagnostic::new(
                    Rule::WrongArguments,
                    range,
                    format!("`{name}` takes {takes}, not {given}"),
                    format!("called with {}", count(*given, "argument")),
                )
                .maybe_help(
                    lacks_receiver
                        .then(|| format!("call a method on its receiver: `self.{name}(...)`")),
                )
            }
            Problem::NotA { needed, found } => {
                let (rule, what) = match needed {
                    Needed::Variable => (Rule::AssignToConstant, "a variable"),
                    Needed::Type => (Rule::UnknownType, "a type"),
                    Needed::Function => (Rule::TypeMismatch, "a function"),
                    Needed::Integer => (Rule::TypeMismatch, "an integer type"),
                    Needed::Pointer => (Rule::TypeMismatch, "a pointer"),
                    Needed::Optional => (Rule::TypeMismatch, "an optional"),
                    Needed::Fallible => (Rule::TypeMismatch, "a value that can fail"),
                    Needed::ErrorSet => (Rule::TypeMismatch, "an error set"),
                    Needed::Struct => (Rule::TypeMismatch, "a struct"),
                    Needed::Namespace => (Rule::TypeMismatch, "a namespace"),
                };
                Diagnostic::new(
                    rule,
                    range,
                    format!("expected {what}, found `{}`", self.spell(found)),
                    format!("not {what}"),
                )
            }
            Problem::Disagreement { first, found } => {
                let (first_ty, found) = (self.spell(&first.ty), self.spell(found));
                mismatch(
                    format!("`{first_ty}` and `{found}` have no type in common"),
                    &format!("this is `{found}`"),
                )
                .label(site.range(first.node), format!("this is `{first_ty}`"))
            }
            Problem::NoSuchMember(ty) => self.no_such_member(range, ty),
            // A contract's operations are methods too, and conformance is not followed.
            Problem::NoSuchMethod(_) if self.may_have_operations() => return None,
            Problem::MemberOfWrapped(receiver) => self.no_such_member(range, &receiver.ty),
            Problem::NoSuchMethod(ty) => self.no_such_member(range, ty),
            Problem::AmbiguousCase(ty) => mismatch(
                format!("several members of `{}` have the case `{text}`", self.spell(ty)),
                "ambiguous",
            )
            .help("put the name of its type before it"),
            Problem::NoExpectedType => mismatch(
                match text.contains(['{', '[', '\n']) {
                    true => "nothing says which type this value has".to_owned(),
                    false => format!("nothing says which type `{text}` belongs to"),
                },
                "no type is expected here",
            )
            .help("write the type: before the `.`, or after the declared name"),
            Problem::MissingFields { ty, missing } => {
                let fields = missing.iter().enumerate().map(|(index, field)| match index {
                    MISSING_FIELDS_NAMED => "more".to_owned(),
                    _ => format!("`{field}`"),
                });
                let fields = list(fields, "and");
                mismatch(
                    format!("this `{}` lacks {fields}", self.spell(ty)),
                    "a field without a default is left out",
                )
            }
            Problem::CannotPassOn { errors, result } => {
                let what = if errors.is_unknown() {
                    "an error".to_owned()
                } else {
                    format!("`{}`", self.spell(errors))
                };
                mismatch(
                    format!(
                        "`try` cannot pass {what} on from a function that returns `{}`",
                        self.spell(result)
                    ),
                    "may fail",
                )
                .help("handle it with `catch`, or add its errors to the function's result")
            }
            Problem::WritesThroughConst(view) => Diagnostic::new(
                Rule::AssignToConstant,
                range,
                format!("nothing can be written through `{}`", self.spell(view)),
                "read-only",
            ),
            Problem::MissingReturn(result) => {
                let message = format!(
                    "`{text}` can reach its end without returning `{}`",
                    self.spell(result)
                );
                Diagnostic::new(Rule::MissingReturn, range, message, "not every path returns")
                    .help("end each path with `return` and a value")
            }
            Problem::Redeclared { first } => self.redeclaration(range, site.range(*first)),
            Problem::RedeclaresPrelude => Diagnostic::new(
                Rule::DuplicateDefinition,
                range,
                format!("`{text}` is already a name of the language"),
                "declared again",
            )
            .help("choose another name"),
            Problem::ImportsPreludeName(name) => Diagnostic::new(
                Rule::DuplicateDefinition,
                range,
                format!("this import brings in `{name}`, which is already a name of the language"),
                format!("exports its own `{name}`"),
            )
            .help("rename it there"),
            Problem::NoImplementation { contract, fault } => {
                let operands: Vec<&Ty> = match &**fault {
                    Problem::BadOperands { operands, .. } => {
                        operands.iter().map(|operand| &operand.ty).collect()
                    }
                    Problem::NotIndexable { receiver, index } => vec![&receiver.ty, &index.ty],
                    _ => return None,
                };
                return of_problem(self, site, range, fault)
                    .filter(|_| !self.may_implement(contract, &operands));
            }
            Problem::NotUnitable(ty) => mismatch(
                format!("`{}` cannot be part of this union", self.spell(ty)),
                "`|` joins enums with enums, and error sets with error sets",
            ),
            Problem::PrefixDereference => mismatch(
                "a `*` in front makes a pointer type, and does not read through a pointer"
                    .to_owned(),
                "not a type",
            )
            .help("write `.*` after the pointer"),
            Problem::NotAFieldEntry => Diagnostic::new(
                Rule::Syntax,
                range,
                "a struct's value names each field, as `.name = value`",
                "expected `.name = value`",
            ),
            Problem::MisplacedBinder => Diagnostic::new(
                Rule::Syntax,
                range,
                "only the header of an `impl` can declare a generic in place",
                "not in such a header",
            ),
            _ => return None,
        })
    }

    fn redeclaration(&self, range: TextRange, first: TextRange) -> Diagnostic {
        let name = self.text(range);
        let message = format!("`{name}` is declared twice");
        let diagnostic =
            Diagnostic::new(Rule::DuplicateDefinition, range, message, "declared again")
                .label(first, "first declared here");
        if self.profile.allows_redeclaration || self.profile.entry_point == Some(name) {
            return diagnostic;
        }
        let diagnostic = diagnostic
            .help("choose another name; to assign to a variable, leave out the type before it");
        Diagnostic { severity: Severity::Warning, ..diagnostic }
    }

    fn mismatch(&self, rule: Rule, range: TextRange, expected: &Ty, found: &Ty) -> Diagnostic {
        let (wanted, given) = (self.spell(expected), self.spell(found));
        match (found.known_integer(), found.declared()) {
            (Some(_), _) if expected.is_integer() => Diagnostic::new(
                rule,
                range,
                format!("this number does not fit `{wanted}`"),
                "out of range",
            ),
            (_, declared) => {
                let help = match declared {
                    Some(Declared::Function { result, .. }) if result.fits(expected) => {
                        Some("to call the function, add `(...)`")
                    }
                    Some(Declared::Slice { constant: true, .. })
                        if matches!(
                            expected.declared(),
                            Some(Declared::Slice { constant: false, .. })
                        ) =>
                    {
                        Some("what is constant gives only a `[]const` slice")
                    }
                    _ if found.is_number() && expected.is_number() => {
                        Some("a number converts only where no value can be lost")
                    }
                    _ if *expected == Ty::UNIT && self.profile.blocks_have_values => {
                        Some("to drop the value, write `_ = ` before it")
                    }
                    _ if *found == Ty::UNIT && self.profile.blocks_have_values => Some(
                        "a block gives the value of its last statement; \
                         a declaration, an assignment and a loop give `void`",
                    ),
                    _ => None,
                };
                Diagnostic::new(
                    rule,
                    range,
                    format!("expected `{wanted}`, found `{given}`"),
                    format!("this is `{given}`"),
                )
                .maybe_help(help)
            }
        }
    }

    fn no_such_member(&self, range: TextRange, ty: &Ty) -> Diagnostic {
        let name = self.text(range);
        let ty = if let Some(Declared::Type(named)) = ty.declared() { named } else { ty };
        let (what, cases, members): (_, &[_], &[_]) = match ty.declared() {
            Some(Declared::Cases { cases, .. }) => ("case", cases, &[]),
            Some(Declared::Struct(definition)) => ("member", &[], &definition.members),
            _ => ("member", &[], &[]),
        };
        let cases = cases.iter().map(|case| case.1.as_str());
        let members = cases.chain(members.iter().map(|member| member.0.as_str()));
        Diagnostic::new(
            Rule::UnknownProperty,
            range,
            format!("`{}` has no {what} `{name}`", self.spell(ty)),
            format!("unknown {what}"),
        )
        .suggest(self.speller.closest(name, || members))
    }
}
