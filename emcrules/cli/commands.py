"""The commands. Each imports what it needs only when it runs, so that `--help` is quick."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from emcrules.cli.run import FORMATS, Answer, Command, Group, Run
from emcrules.errors import InputError, Problem

_format = click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS, case_sensitive=False),
    default="text",
    show_default=True,
    help="What to print.",
)
_output = click.option("--output", "-o", metavar="FILE", help="Write to this file, not to standard output.")
_traceback = click.option("--traceback", is_flag=True, help="Show where a fault in the program or a plugin arose.")


def _reporting(work: Callable[..., Answer]) -> Callable[..., None]:
    """Gives a command the common options, and prints its answer or its errors."""

    @_format
    @_output
    @_traceback
    @wraps(work)
    def command(form: str, output: str | None, traceback: bool, **arguments: Any) -> None:
        run = Run(form, output, traceback)
        run.finish(lambda: work(run, **arguments))

    return command


@click.group(
    cls=Group,
    invoke_without_command=True,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    subcommand_metavar="COMMAND [ARGS]...",
)
@click.option("--version", is_flag=True, help="Show the version.")
@click.option("--format", "form", type=click.Choice(FORMATS, case_sensitive=False), hidden=True)
@click.pass_context
def main(context: click.Context, version: bool, form: str | None) -> None:
    """Check an enclosure's electromagnetic shielding against design rules.

    Start with `emcrules init`, then `emcrules check design.yaml`.
    """
    # The matrices are small, and numpy's and scipy's threads only hold each other up. Neither is imported yet.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def refuse() -> Answer:
        raise InputError(Problem("give a command first, and its options after it; `emcrules --help` lists them"))

    if version:
        from emcrules import __version__

        answer = Answer(lambda: {"version": __version__}, lambda page: page.paragraph(f"emcrules {__version__}"))
        Run(form or "text").finish(lambda: answer)
    if form or not context.invoked_subcommand:
        Run(form or "text").finish(refuse)


@main.command(cls=Command, short_help="Check designs against their rules.")
@click.argument("designs", metavar="DESIGN...", nargs=-1, required=True)
@click.option(
    "--rules",
    metavar="RULESET",
    multiple=True,
    help="A shipped ruleset's id or a file, in place of the design's own list. May be repeated.",
)
@_reporting
def check(run: Run, designs: tuple[str, ...], rules: tuple[str, ...]) -> Answer:
    """Check each DESIGN over the whole band and all that it protects.

    Exits 0 if every design passes, 1 if a rule of severity `error` fails or cannot be verified, 2 on bad input,
    and 3 on a fault in the program or a plugin. The highest wins.
    """
    from emcrules import api
    from emcrules.plugin.registry import installed
    from emcrules.report.json_documents import check_document
    from emcrules.report.text_check import write_check
    from emcrules.rules.selection import given_rulesets, ruleset_files

    run.protect(*designs, *rules)
    rulesets = given_rulesets(rules, installed()) if rules else None
    installed()  # a broken plugin is the run's fault, not each design's
    reports = []
    for path in dict.fromkeys(designs):
        with run.attempt(str(Path(path))):
            design = api.load_design(path)
            run.protect(*ruleset_files(design))
            reports.append(api.check(design, rulesets))
    return Answer(
        lambda: check_document(reports, run.faults),
        lambda page: write_check(page, reports, run.faults),
        passed=all(reports),
    )


@main.command(cls=Command, short_help="Tabulate a design's shielding, with no rules.")
@click.argument("design")
@click.option(
    "--frequencies",
    metavar="F,F,...",
    multiple=True,
    help="Such as 10kHz,1e6. The default is two a decade from 10 kHz to 100 MHz.",
)
@click.option("--by-feature", is_flag=True, help="Add what the wall and each hole, seam and panel alone would give.")
@_reporting
def analyze(run: Run, design: str, frequencies: tuple[str, ...], by_feature: bool) -> Answer:
    """Tabulate the shielding of DESIGN for each exposure, protected place and field."""
    from emcrules import api
    from emcrules.report.text_analysis import write_analysis
    from emcrules.rules.selection import ruleset_files

    run.protect(design)
    loaded = api.load_design(design)
    run.protect(*ruleset_files(loaded))
    analysis = api.analyze(loaded, ",".join(frequencies) if frequencies else None, by_feature=by_feature)
    return Answer(analysis.to_dict, lambda page: write_analysis(page, analysis))


@main.command(cls=Command, short_help="Write a commented starter design.")
@click.argument("file", required=False)
@click.option("--output", "-o", metavar="FILE", help="Another way to name FILE.")
@_format
@_traceback
def init(file: str | None, output: str | None, form: str, traceback: bool) -> None:
    """Write a commented starter design to FILE (default: design.yaml). It never overwrites a file."""
    from emcrules.cli.files import create

    def work() -> Answer:
        if file and output and file != output:
            raise InputError(Problem(f"name one file, not both {file} and {output}"))
        path = Path(file or output or "design.yaml")
        if path.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(Problem("the starter design is YAML, so its name must end in .yaml", str(path)))
        create(path, Path(__file__).with_name("starter.yaml").read_text(encoding="utf-8"))
        advice = f"Wrote {path}. Edit it, then run: emcrules check {path}"
        return Answer(lambda: {"design": str(path)}, lambda page: page.paragraph(advice))

    Run(form, None, traceback).finish(work)


@main.command(cls=Command)
@_reporting
def plugins(run: Run) -> Answer:
    """List the installed models, with their sources and limits."""
    from emcrules.plugin.registry import installed
    from emcrules.report.json_documents import plugins_document
    from emcrules.report.text_lists import write_plugins

    registry = installed()
    return Answer(lambda: plugins_document(registry), lambda page: write_plugins(page, registry))


@main.command(cls=Command, short_help="List the shipped rulesets, or show some in full.")
@click.argument("names", metavar="[RULESET]...", nargs=-1)
@_reporting
def rulesets(run: Run, names: tuple[str, ...]) -> Answer:
    """List the shipped rulesets, or show each RULESET, an id or a file, in full."""
    from emcrules.plugin.registry import installed
    from emcrules.report.json_documents import rulesets_document
    from emcrules.report.text_lists import write_rulesets
    from emcrules.rules.selection import given_rulesets

    run.protect(*names)
    found = given_rulesets(names or list(installed().rulesets), installed())
    return Answer(lambda: rulesets_document(found), lambda page: write_rulesets(page, found, in_full=bool(names)))


@main.command(cls=Command)
@_reporting
def materials(run: Run) -> Answer:
    """List the materials, with their sources."""
    from emcrules.report.json_documents import materials_document
    from emcrules.report.text_lists import write_materials

    return Answer(materials_document, write_materials)
