"""The statements of one block, and the dataclasses that their settings fill."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from flashpy.deck.bare_numbers import doubt_of_bare
from flashpy.deck.context import LENGTH, UNKNOWN, Context, choice, name_of, whole
from flashpy.deck.scatter import read_scatter
from flashpy.deck.statements import Statement
from flashpy.deck.syntax import Node
from flashpy.deck.tables import read_curve, read_profile
from flashpy.errors import Origin, refusal
from flashpy.spec.declaration import Declaration, Located, Setting, declarations_of
from flashpy.spec.solutes import Solute
from flashpy.spec.values import Curve, Profile, Scatter, Value

Record = TypeVar("Record")


class Block:
    """`owner` starts each message, as in "material sand: ".

    `taken` holds the keywords that something has used, and `missing` the required fields that had no line.
    """

    def __init__(self, opener: Statement, context: Context) -> None:
        self.statements, self.origin, self.context = opener.body, opener.origin, context
        self.name = name_of(opener.words[0]) if opener.words else f"on line {opener.origin.line}"
        self.owner = f"{opener.keyword.lower()} {self.name[:64]}: " if opener.words else ""
        self.origins = {statement.keyword: statement.origin for statement in reversed(self.statements)}
        self.taken: set[str] = set()
        self.missing: set[str] = set()
        self.date_order: str | None = None
        self.solute: Solute | None = None

    def of(self, solute: Solute, statements: list[Statement]) -> "Block":
        """Those of its statements that are about one solute."""
        part = Block(Statement("", statements[0].origin, [], body=statements), self.context)
        part.owner, part.solute = self.owner, solute
        return part

    def __contains__(self, keyword: str) -> bool:
        return keyword in self.origins

    def all(self, keyword: str) -> list[Statement]:
        self.taken.add(keyword)
        return [statement for statement in self.statements if statement.keyword == keyword]

    def arguments(self, keyword: str) -> Node | None:
        """What follows a keyword that stands once; None if it is absent or at fault."""
        return next((statement.arguments for statement in self.all(keyword)), None)

    def choice(self, keyword: str, known: Sequence[str]) -> str | None:
        with self.context.faults.caught():
            if arguments := self.arguments(keyword):
                return choice(arguments, known, keyword)
        return None

    def left_over(self) -> list[Statement]:
        return [statement for statement in self.statements if statement.keyword not in self.taken]

    def fault(self, message: str, keyword: str = "") -> None:
        self.context.faults.add(self.owner + message, self.origins.get(keyword, self.origin))

    def build(
        self, record: type[Record], /, defaults: Mapping[str, Any] = {}, needed: bool = True, **rest: Any
    ) -> Record:
        """Fill a dataclass. `rest` gives fields outright, and `defaults` those that the block leaves out.

        Unless the record is `needed`, a missing setting is no fault.
        """
        for declaration in declarations_of(record):
            name, setting = declaration.name, declaration.setting
            if name in rest:
                continue
            if setting.keyword in self.origins:
                rest[name] = self.setting(declaration)
            elif name in defaults:
                rest[name] = defaults[name]
            elif declaration.required:
                rest[name] = _unknown(declaration)
                self.missing.add(name)
                if needed:
                    self.fault(f"{setting.keyword} is missing; add it ({setting.help})")
        if "length_unit" in record.__dataclass_fields__:  # type: ignore[attr-defined]
            rest["length_unit"] = UNKNOWN
            with self.context.faults.caught():
                rest["length_unit"] = self.context.unit(None, LENGTH, self.origin).scale
        if issubclass(record, Located):
            rest = {"origin": self.origin, "origins": self.origins} | rest
        return record(**rest)

    def setting(self, declaration: Declaration) -> Any:
        statement = self.all(declaration.setting.keyword)[0]
        with self.context.faults.caught():
            if statement.arguments:
                return self._read(statement, statement.arguments, declaration)
        return _unknown(declaration)

    def value(self, statement: Statement, holder: Node, setting: Setting) -> Value:
        """The table or the last quantity in `holder`."""
        return self.value_of(statement, holder.find("table") or holder.all("quantity")[-1], setting)

    def value_of(self, statement: Statement, node: Node, setting: Setting) -> Value:
        if node.kind == "table":
            return read_profile(node, statement, setting, self.context, self.date_order)
        return self.bounded(node, setting)

    def bounded(self, quantity: Node, setting: Setting) -> float:
        value = self.context.quantity(quantity, setting)
        if setting.refuses(value):
            message = f"{self.owner}{setting.keyword} must be {setting.bounds}, not {quantity.text}"
            raise refusal(message, quantity.origin)
        if not quantity.find("unit"):
            unit = self.context.unit(None, setting, quantity.origin)
            if doubt := doubt_of_bare(quantity["NUMBER"].text, value, setting, unit):
                self.context.warn(doubt, quantity.origin)
        return value

    def _read(self, statement: Statement, arguments: Node, declaration: Declaration) -> Any:
        setting = self.solute.adapted(declaration.setting) if self.solute else declaration.setting
        types = declaration.types
        if bool in types:
            return True
        if str in types:
            return arguments["phrase"].text if arguments.find("phrase") else name_of(arguments)
        if Curve in types:
            return read_curve(arguments, statement, setting, self.context, self.owner)
        if table := arguments.find("table"):
            if Profile not in types:
                message = f"{self.owner}{setting.keyword} cannot be a table; give one number"
                raise refusal(message, table.origin)
            refuse_until(table)
            if Scatter in types and len(table.all("phrase")) > 1:
                return read_scatter(table, statement, setting, self.context)
        value = self.value(statement, arguments, setting)
        if int in types and isinstance(value, float):
            return whole(value, setting.keyword, arguments.origin)
        return value


def refuse_until(table: Node) -> None:
    if until := table.find("until"):
        raise refusal("only a condition can hold UNTIL a time; take it out", until.origin)


def _unknown(declaration: Declaration) -> Any:
    if Curve in declaration.types:
        return Curve((UNKNOWN,), (UNKNOWN,))
    if str in declaration.types:
        return "" if declaration.required else declaration.default
    return True if bool in declaration.types else UNKNOWN


def top_block(statements: list[Statement], origin: Origin, context: Context) -> Block:
    return Block(Statement("", origin, [], body=statements), context)
