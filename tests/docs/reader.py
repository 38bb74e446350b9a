"""Follow a page as a reader would: save its files, run its commands, and read what they print."""

import re
import shlex
import subprocess
import sys
from contextlib import ExitStack, chdir

import httpx

from tests.alerts.shop import PATIENCE_SECONDS
from tests.docs.command_names import only_names_a_command
from tests.docs.pages import PAGES, Commands, File, Statements
from tests.docs.set_apart import SET_APART
from tests.docs.shop import moved, write_files
from tests.driver import COMMAND, Outcome

# Each of these starts the same program as a plain `planner` does.
LAUNCHER = re.compile(
    r"^(scripts[/\\]planner|python scripts/start.py|docker compose exec (-T )?planner planner"
    r"|sudo -u planner env (\w+=\S+ )+\S+/planner)(?= )"
)
SLOW = ("planner demo", "planner serve")  # run only on the first page that has the same words
SERVES = re.compile(r"planner (serve|demo --serve)\b")
NEEDS_A_SHELL = re.compile(r"\$|\s[<>|]\s")
CONNECTS_TO = re.compile(r"(?<!--address )\b(?!sqlite)[a-z+]+://(?:[^/?@\s]*@)?([^/:?\s'\"]+)")


class Reader:
    def __init__(self, planner, ending: ExitStack):
        self.planner, self.ending = planner, ending
        self.stand_ins = {}
        """For a pattern in a command, what to put in its place, or a function that gives that."""
        self.before = {}
        """For a command, what the page takes for granted by then."""

    def follow(self, page):
        with chdir(self.planner.folder):
            for step in page.steps():
                match step:
                    case File(name, text):
                        write_files(self.planner.folder, {name: text})
                    case Statements(text):
                        self.planner.sql(self._with_stand_ins(text))
                    case Commands(lines, is_inline, printed):
                        said = "".join(self._take(page, line, is_inline) for line in lines)
                        assert_printed([moved(line) for line in printed], said)

    def _take(self, page, line, is_inline):
        command = _plain(line)
        if command in SET_APART or (is_inline and only_names_a_command(command)):
            return ""
        if command.startswith(SLOW) and _first_page_with(command) is not page:
            return ""
        self.before.pop(command, lambda: None)()
        outcome = self._run(self._with_stand_ins(command))
        said = outcome.err + outcome.out
        assert outcome.code == (1 if line.endswith("# is refused") else 0), f"{line}\n{said}"
        return said

    def _with_stand_ins(self, text):
        text = moved(text)
        for pattern, stand_in in self.stand_ins.items():
            if re.search(pattern, text):
                text = re.sub(pattern, stand_in() if callable(stand_in) else stand_in, text)
        hosts = {*CONNECTS_TO.findall(text), *re.findall(r"--host[ =](\S+)", text)}
        assert hosts <= {"127.0.0.1"}, f"Give {hosts} a stand-in in scenes.py: {text}"
        return text

    def _run(self, command):
        command = re.sub(r"\$\(planner (.*?)\)", self._output_of, command)
        program, *arguments = shlex.split(command)
        if program == "export":
            name, _, value = command.removeprefix("export ").partition("=")
            outcome = self._in_a_shell(f'value={value} && printf %s "$value"')
            self.planner.env[name] = outcome.out
            return outcome
        if program == "dask":
            return self._start_dask(arguments)
        if SERVES.match(command):
            return self._serve_and_stop(arguments)
        if program == "planner" and not NEEDS_A_SHELL.search(re.sub(r'"SELECT.*"', "", command)):
            return self.planner.attempt(*arguments)
        return self._in_a_shell(command)

    def _output_of(self, within):
        """What the shell would put in place of $(planner ...), without the cost of a process."""
        return self.planner(*shlex.split(within[1])).out.strip()

    def _in_a_shell(self, command):
        """Neither curl nor psql may reach a server that the test has not started."""
        confined = {"NO_PROXY": "*", "no_proxy": "*", "PGHOST": str(self.planner.folder)}
        done = subprocess.run(
            ["sh", "-c", f'planner() {{ {shlex.join(COMMAND)} "$@"; }}; {command}'],
            env=self.planner.env | confined,
            input="",
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )
        return Outcome(done.returncode, done.stdout, done.stderr)

    def _serve_and_stop(self, arguments):
        with self.planner.start(*arguments, "--port", 0, stderr=subprocess.STDOUT) as service:
            try:
                log = read_until(service, "The pages and the API are at")
                ready = httpx.get(f"{log.split()[-1]}/readyz", trust_env=False, verify=False)
                assert ready.status_code == 200
            finally:
                service.terminate()
            return Outcome(service.wait(PATIENCE_SECONDS), log, "")

    def _start_dask(self, arguments):
        """It goes on until the page ends."""
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments],
            env=self.planner.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.ending.enter_context(process)
        self.ending.callback(process.kill)
        return Outcome(0, read_until(process, "Scheduler at:|Registered to:"), "")


def _plain(line):
    return LAUNCHER.sub("planner", re.sub(r"\s+# .*", "", line))


def _first_page_with(command):
    return next(page for page in PAGES if command in map(_plain, page.commands()))


def read_until(process, pattern):
    log = ""
    for line in process.stdout:
        log += line
        if re.search(pattern, line):
            return log
    raise AssertionError(f"{process.args} ended early:\n{log}")


def assert_printed(shown, said):
    """Each line that is shown was printed, in that order. How far words are apart is no matter."""
    printed = (" ".join(line.split()) for line in said.splitlines())
    for line in filter(str.strip, shown):
        pieces = (re.escape(" ".join(piece.split())) for piece in line.split("..."))
        pattern = re.compile(".*".join(pieces))
        assert any(map(pattern.fullmatch, printed)), f"Not printed:\n{line}\nbut:\n{said}"
