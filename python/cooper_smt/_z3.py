"""Expressions of z3py to SMT-LIB, and back.

Z3's own printer will not do: it writes an empty `And` as a symbol and leaves names such as `-1` unquoted, and an
operator that the library does not know would pass for an uninterpreted function. Z3's parser reads the results.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import z3

from ._errors import ArgumentError, UnsupportedError

_OPERATORS = {
    getattr(z3, f"Z3_OP_{kind}"): name
    for kind, name in {
        **{"TRUE": "true", "FALSE": "false", "NOT": "not", "AND": "and", "OR": "or", "XOR": "xor", "IMPLIES": "=>"},
        **{"EQ": "=", "IFF": "=", "DISTINCT": "distinct", "ITE": "ite", "LE": "<=", "LT": "<", "GE": ">=", "GT": ">"},
        **{"ADD": "+", "SUB": "-", "UMINUS": "-", "MUL": "*", "DIV": "/", "IDIV": "div", "MOD": "mod", "ABS": "abs"},
        **{"TO_REAL": "to_real", "TO_INT": "to_int", "IS_INT": "is_int", "SELECT": "select", "STORE": "store"},
    }.items()
    if hasattr(z3, f"Z3_OP_{kind}")
}
_COUNTING = {
    z3.Z3_OP_PB_AT_MOST: "<=",
    z3.Z3_OP_PB_AT_LEAST: ">=",
    z3.Z3_OP_PB_LE: "<=",
    z3.Z3_OP_PB_GE: ">=",
    z3.Z3_OP_PB_EQ: "=",
}
_NAMED = {z3.Z3_OP_UNINTERPRETED, z3.Z3_OP_DT_CONSTRUCTOR, z3.Z3_OP_DT_ACCESSOR}
_BUILT_IN = {*_OPERATORS.values(), "let", "exists", "forall", "as", "match", "!", "_"}
# A longer text gets a `let`, so that a deep term is not copied once for each of its levels.
_LONGEST_INLINE = 2000


class Translator:
    """The z3py symbols and sorts that one context has met. Names with `%` are its own."""

    def __init__(self, ctx: Any) -> None:
        self.made: set[str] = set()
        """The declarations that the context has accepted."""
        self._ctx = ctx
        self._sorts: dict[str, Any] = {}
        self._symbols: dict[str, Any] = {}
        self._aliases: dict[str, tuple[Any, Any]] = {}
        """Each constant that stands for one whose name cannot be used, with that one."""
        self._known: dict[int, tuple[Any, str, list[str]]] = {}
        """By Z3's id: a symbol or a sort, which keeps that id in use; its text; the declarations that it needs."""

    def yield_names_to(self, script: str) -> None:
        """Notes that the names which `script` declares may no longer mean what they do in z3py."""
        if names := {name.strip("|") for name in re.findall(r"\(\s*de(?:clare|fine)-\S+\s+(\|.*?\||[^\s()]+)", script)}:
            self.made = {command for command in self.made if command.split("|")[1] not in names}

    def check_variable(self, variable: Any) -> None:
        if not z3.is_const(variable) or variable.decl().kind() != z3.Z3_OP_UNINTERPRETED:
            raise ArgumentError(f"cannot eliminate {variable}: it is not a variable")

    # To SMT-LIB

    def write(self, expression: Any, declarations: dict[str, bool]) -> str:
        """The text of `expression`. What it needs is added to `declarations`, with whether it was made before."""
        if expression.ctx is not self._ctx:
            raise ArgumentError("the expressions of one context must come from one z3.Context")
        needs: list[str] = []
        text = self._body(expression, [], needs)
        declarations.update((command, command in self.made) for command in needs)
        return text

    def _body(self, root: Any, bound: list[str], needs: list[str]) -> str:
        """The text of `root` under the variables `bound`, with a `let` for each shared part."""
        nodes, uses = _postorder(root)
        texts: dict[int, str] = {}
        lets: list[str] = []
        for key, node, children in nodes:
            text = self._node(node, [texts[child] for child in children], bound, needs)
            if text.startswith("(") and (uses[key] > 1 and _is_worth_a_name(node) or len(text) > _LONGEST_INLINE):
                name = f"%{len(lets)}"
                lets.append(f"(let (({name} {text})) ")
                text = name
            texts[key] = text
        return "".join([*lets, texts[root.get_id()], ")" * len(lets)])

    def _node(self, node: Any, parts: list[str], bound: list[str], needs: list[str]) -> str:
        if isinstance(node, z3.QuantifierRef):
            return self._quantifier(node, bound, needs)
        if isinstance(node, z3.IntNumRef):
            return _signed(node.as_string())
        if isinstance(node, z3.RatNumRef):
            return f"(/ {_signed(node.numerator().as_string() + '.0')} {node.denominator().as_string()}.0)"
        if z3.is_var(node):
            if (index := int(z3.get_var_index(node))) >= len(bound):
                raise ArgumentError(f"{node} is outside its quantifier")
            return bound[-1 - index]
        symbol = node.decl()
        kind = symbol.kind()
        if kind in _OPERATORS:
            return _operation(_OPERATORS[kind], parts)
        if kind in _COUNTING:
            limit, *weights = symbol.params()
            terms = [
                f"(ite {part} {_signed(str(k))} 0)" for part, k in zip(parts, weights or [1] * len(parts), strict=True)
            ]
            return f"({_COUNTING[kind]} (+ 0 0 {' '.join(terms)}) {_signed(str(limit))})"
        if kind in _NAMED:
            head = self._symbol(symbol, needs)
        elif kind == z3.Z3_OP_CONST_ARRAY:
            head = f"(as const {self._sort(node.sort(), needs)})"
        elif kind in (z3.Z3_OP_DT_IS, z3.Z3_OP_DT_RECOGNISER):
            head = f"(_ is {self._symbol(symbol.params()[0], needs)})"
        elif any(map(z3.is_bv, [node, *node.children()])):
            raise UnsupportedError("unsupported bit-vector term; use an Int with bounds, and % where it wraps around")
        else:
            raise UnsupportedError(f"unsupported operator {symbol.name()}")
        return f"({head} {' '.join(parts)})" if parts else head

    def _quantifier(self, node: Any, bound: list[str], needs: list[str]) -> str:
        if node.is_lambda():
            raise UnsupportedError("unsupported operator lambda")
        places = range(node.num_vars())
        names = [re.sub(r"[^A-Za-z_]", "", node.var_name(i)) + f"%v{len(bound) + i}" for i in places]
        variables = " ".join(f"({names[i]} {self._sort(node.var_sort(i), needs)})" for i in places)
        body = self._body(node.body(), bound + names, needs)
        return f"({'forall' if node.is_forall() else 'exists'} ({variables}) {body})"

    def _symbol(self, symbol: Any, needs: list[str]) -> str:
        if (key := symbol.get_id()) not in self._known:
            own: list[str] = []
            domain = " ".join(self._sort(symbol.domain(i), own) for i in range(symbol.arity()))
            result = self._sort(symbol.range(), own)
            if symbol.kind() == z3.Z3_OP_UNINTERPRETED:
                name = self._register(symbol)
                own.append(f"(declare-fun {name} ({domain}) {result})")
            else:
                name = _quoted(symbol.name())
            self._known[key] = (symbol, name, own)
        needs += self._known[key][2]
        return self._known[key][1]

    def _register(self, symbol: Any) -> str:
        """A name for `symbol`. Z3 allows any text or number as one, and the same for symbols of different sorts."""
        name, ctx = symbol.name(), self._ctx.ref()
        is_number = z3.Z3_get_symbol_kind(ctx, z3.Z3_get_decl_name(ctx, symbol.ast)) == z3.Z3_INT_SYMBOL
        if is_number or name in self._symbols or name in _BUILT_IN or re.search(r"[|\\%]|^[@?]|^$", name):
            if symbol.arity() > 0:
                raise UnsupportedError(f"the name of the function {name} is taken or cannot be written: rename it")
            name = f"%c{len(self._aliases)}"
            alias = z3.Const(name, symbol.range())
            self._aliases[name] = (alias, symbol())
            symbol = alias.decl()
        self._symbols[name] = symbol
        return _quoted(name)

    def _sort(self, sort: Any, needs: list[str]) -> str:
        if (key := sort.get_id()) not in self._known:
            own: list[str] = []
            self._known[key] = (sort, self._new_sort(sort, own), list(dict.fromkeys(own)))
        needs += self._known[key][2]
        return self._known[key][1]

    def _new_sort(self, sort: Any, needs: list[str]) -> str:
        if sort.kind() == z3.Z3_ARRAY_SORT:
            return _array(sort, lambda part: self._sort(part, needs))
        if sort.kind() not in (z3.Z3_UNINTERPRETED_SORT, z3.Z3_DATATYPE_SORT):
            return str(sort.sexpr())
        if not self._sorts.setdefault(sort.name(), sort).eq(sort):
            raise UnsupportedError(f"two sorts are called {sort.name()}: rename one")
        name = _quoted(sort.name())
        needs.append(self._datatypes(sort, needs) if sort.kind() == z3.Z3_DATATYPE_SORT else f"(declare-sort {name} 0)")
        return name

    def _datatypes(self, datatype: Any, needs: list[str]) -> str:
        """The declaration of `datatype`, with those that are mutually recursive with it."""
        group = {name: other for name, other in sorted(_within(datatype).items()) if datatype.name() in _within(other)}
        self._sorts.update(group)

        def sort(part: Any) -> str:
            if part.kind() == z3.Z3_ARRAY_SORT:
                return _array(part, sort)
            return _quoted(part.name()) if part.name() in group else self._sort(part, needs)

        def constructor(owner: Any, i: int) -> str:
            fields = [owner.accessor(i, j) for j in range(owner.constructor(i).arity())]
            selectors = "".join(f" ({_quoted(field.name())} {sort(field.range())})" for field in fields)
            return f"({_quoted(owner.constructor(i).name())}{selectors})"

        heads = " ".join(f"({_quoted(name)} 0)" for name in group)
        bodies = (" ".join(constructor(each, i) for i in range(each.num_constructors())) for each in group.values())
        return f"(declare-datatypes ({heads}) ({' '.join(f'({body})' for body in bodies)}))"

    # From SMT-LIB

    def read(self, text: str) -> Any:
        """The formula or the term `text`, over the symbols that have been written."""
        # An element of a declared sort becomes a constant with the name that the model gives it.
        elements = dict(re.findall(r"\(as (\|@[^|]*\||@[^\s()]+) (\|[^|]*\||[^\s()]+)\)", text))
        script = "".join(f"(declare-const {name} {sort})" for name, sort in elements.items())
        script += f"(assert (let ((%t {text})) (= %t %t)))"
        [equation] = z3.parse_smt2_string(script, sorts=self._sorts, decls=self._symbols, ctx=self._ctx)
        return z3.substitute(equation.arg(0), *self._aliases.values()) if self._aliases else equation.arg(0)

    def read_witness(self, pairs: list[tuple[str, str]]) -> list[tuple[Any, Any]]:
        """Each variable with its term, in which the variables before it are replaced by theirs."""
        found: list[tuple[Any, Any]] = []
        for name, text in pairs:
            found.append((self.read(name), z3.substitute(self.read(text), *found)))
        return found

    def read_value(self, text: str, term: Any) -> Any:
        """The value `text` of `term`. A number is one of z3py's numerals."""
        return z3.simplify(self.read(text)) if z3.is_arith(term) else self.read(text)


def _postorder(root: Any) -> tuple[list[tuple[int, Any, list[int]]], Counter[int]]:
    """Each node outside the quantifiers of `root`, with its id and its children's; and how often each is used."""
    nodes: list[tuple[int, Any, list[int]]] = []
    uses: Counter[int] = Counter()
    todo: list[tuple[int, Any, list[int] | None]] = [(root.get_id(), root, None)]
    while todo:
        key, node, keys = todo.pop()
        if keys is not None:
            nodes.append((key, node, keys))
            continue
        uses[key] += 1
        if uses[key] == 1:
            children = [(child.get_id(), child, None) for child in (node.children() if z3.is_app(node) else [])]
            todo += [(key, node, [child[0] for child in children]), *reversed(children)]
    return nodes, uses


def _is_worth_a_name(node: Any) -> bool:
    return not isinstance(node, z3.IntNumRef | z3.RatNumRef)


def _operation(name: str, parts: list[str]) -> str:
    """Z3 takes fewer operands than SMT-LIB does."""
    if name == "distinct" and len(parts) < 2:
        return "true"
    if name in ("and", "or", "+", "*") and len(parts) == 1:
        return parts[0]
    return f"({name} {' '.join(parts)})" if parts else {"and": "true", "or": "false"}.get(name, name)


def _signed(number: str) -> str:
    return f"(- {number[1:]})" if number.startswith("-") else number


def _quoted(name: str) -> str:
    if re.search(r"[|\\]", name):
        raise UnsupportedError(f"SMT-LIB cannot write the name {name}: rename it")
    return f"|{name}|"


def _array(sort: Any, write: Callable[[Any], str]) -> str:
    if not sort.eq(z3.ArraySort(sort.domain(), sort.range())):
        raise UnsupportedError(f"unsupported sort {sort.sexpr()}; use an array of arrays")
    return f"(Array {write(sort.domain())} {write(sort.range())})"


def _within(datatype: Any) -> dict[str, Any]:
    """`datatype`, and those that its values can hold, by name."""
    found: dict[str, Any] = {}
    todo = [datatype]
    while todo:
        sort = todo.pop()
        if sort.kind() == z3.Z3_ARRAY_SORT:
            todo += [sort.domain(), sort.range()]
        elif sort.kind() == z3.Z3_DATATYPE_SORT and sort.name() not in found:
            found[sort.name()] = sort
            constructors = map(sort.constructor, range(sort.num_constructors()))
            todo += [each.domain(i) for each in constructors for i in range(each.arity())]
    return found
