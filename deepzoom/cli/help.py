"""Show a command's options in groups, the usual ones first."""

from typing import Any

from typer.core import TyperCommand

# By parameter. One that is in no group is a usual option, as are all those of a command that has few.
_GROUPS = {
    "The place, laid over VIEW": "re im zoom radius width rotate reflect stretch power iterations",
    "Timing": "fps speed pace hold linger reverse script bpm loop part",
    "Text": "title counter font",
    "Colours": "density cycle fit offset flow shader line_color interior_color tint glow",
    "Layers and textures": "lines line_width relief light atoms interior stripes waves slopes field_lines",
    "Quality and encoding": "samples motion_blur codec quality effort",
    "Long jobs": "work reference threads scheduler",
    "For study": "tolerance bits stats",
}
_GROUP_OF = {name: title for title, names in _GROUPS.items() for name in names.split()}
_USUAL = "Options"
_MOST_UNGROUPED = 10


class GroupedCommand(TyperCommand):
    def format_options(self, context: Any, formatter: Any) -> None:  # their types differ between Typer's versions
        parameters = self.get_params(context)
        groups = _GROUP_OF if len(parameters) > _MOST_UNGROUPED else {}
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Arguments", _USUAL, *_GROUPS)}
        for parameter in parameters:
            if row := parameter.get_help_record(context):
                is_argument = parameter.param_type_name == "argument"
                sections["Arguments" if is_argument else groups.get(parameter.name or "", _USUAL)].append(row)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
