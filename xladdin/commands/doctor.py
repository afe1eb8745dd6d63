import click

from xladdin.commands import PROBLEMS

_LIBRARIES = ("xlwings", "formualizer", "numpy", "scipy", "numba")


@click.command()
@click.option(
    "--timeout",
    type=click.IntRange(1, 86_400),
    default=120,
    show_default=True,
    metavar="SECONDS",
    help="The time that a program may take for one step.",
)
def command(timeout: int) -> None:
    """Examine the installation, and prove it in Excel.

    Each problem comes with its remedy. Where Excel has the add-in, an invisible Excel changes an
    input of a template and recalculates the regression workbooks, and the results are compared
    with the published figures. An Excel that is already running is left alone.
    """
    import platform
    import sys
    from importlib.metadata import version

    from lifemath import InputError
    from udfs import all_formulas
    from xladdin.findings import Finding
    from xladdin.hosts import HOSTS

    click.echo(f"xladdin {version('xladdin')} with {len(all_formulas())} formulas")
    click.echo(f"Python {platform.python_version()} on {platform.system()}: {sys.executable}")
    click.echo(", ".join(f"{name} {version(name)}" for name in _LIBRARIES))
    findings: list[Finding] = []

    def report(finding: Finding) -> None:
        findings.append(finding)
        problem = f"PROBLEM  {finding.fact}. {finding.remedy}"
        click.echo(f"  {problem if finding.remedy else f'ok       {finding.fact}'}")

    for host in HOSTS:
        try:
            click.echo(f"{host.NAME}: {(found := host.version()) or host.ABSENT}")
            for finding in host.examine(timeout) if found else ():
                report(finding)
        except InputError as error:
            report(Finding(f"{host.NAME} cannot be examined", error.problem))
    if not findings:
        report(Finding("no program can run the add-in", "Install LibreOffice or Excel."))
    raise click.exceptions.Exit(PROBLEMS if any(f.remedy for f in findings) else 0)
