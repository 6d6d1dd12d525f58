"""BOARDWALK_PROMPTS gets each prompt that is shown, and a bad one costs only a message."""

import fcntl
import json
import os
import subprocess

from tests.support.program import PROGRAM
from tests.support.terminal import TerminalTest

BOARD = 'board demo "An inverter"\npart U1 74LS04\nnet IN U1.1\nnet OUT U1.2\n'


class Log(TerminalTest):
    def setUp(self) -> None:
        super().setUp()
        self.board = self.file("demo.board", BOARD)
        self.log = self.folder / "prompts"
        self.env["BOARDWALK_PROMPTS"] = str(self.log)
        self.args = ["exec", self.board, "--probe", "operator", "-e", "drive U1.1 0", "-e", "expect U1.2 level 1"]

    def logged(self) -> list[dict]:
        return [json.loads(line) for line in self.log.read_text().splitlines()]

    def assert_said_once(self, cause: str) -> None:
        done = self.boardwalk(*self.args, stdin="\nh\n")
        self.assertEqual(done.stderr.count("BOARDWALK_PROMPTS: cannot write"), 1, done.stderr)
        self.assertIn(cause, done.stderr)

    def test_each_prompt_is_appended(self) -> None:
        for _ in range(2):
            done = self.boardwalk(*self.args, stdin="\nh\n")
        self.assertEqual([(line["answer"], line["items"]) for line in self.logged()], 2 * [
            ("done", [{"kind": "tie", "points": ["U1.1"]}]),
            ("reading", [{"kind": "read", "points": ["U1.2"], "quantity": "level", "expect": "1"}]),
            ("none", [{"kind": "untie", "points": ["U1.1"]}])])
        for line in self.logged():
            self.assertIn(line["text"], done.stderr)

    def test_a_question_that_is_not_shown_is_not_logged(self) -> None:
        self.boardwalk("exec", self.board, "--probe", "operator", *2 * ["-e", "expect VCC voltage 5V 5%"], status=3)
        self.assertEqual(len(self.logged()), 1)

    def test_the_tui_logs_too(self) -> None:
        sequence = self.file("t.seq", 'sequence "T"\nstep "T"\nexpect U1.2 level 0\n')
        terminal = self.terminal("tui", self.board, sequence, "--probe", "operator:logic")
        terminal.wait("Space runs this step")
        terminal.press("Space")
        terminal.wait("Take a reading")
        self.assertEqual(self.logged()[-1]["items"][-1]["points"], ["U1.2"])

    def test_a_folder(self) -> None:
        self.log.mkdir()
        self.assert_said_once("Is a directory")

    def test_a_pipe_with_no_reader(self) -> None:
        os.mkfifo(self.log)
        self.assert_said_once("nothing is reading")

    def test_a_pipe_that_is_full(self) -> None:
        os.mkfifo(self.log)
        with open(self.log, "r+b", buffering=0) as pipe:
            pipe.write(bytes(fcntl.fcntl(pipe, fcntl.F_GETPIPE_SZ)))
            self.assert_said_once("stopped reading")

    def test_a_reader_that_leaves(self) -> None:
        os.mkfifo(self.log)
        with subprocess.Popen([PROGRAM, *self.args], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True, env=self.env) as program:
            with open(self.log, "rb") as pipe:
                pipe.readline()
            errors = program.communicate("\nh\n", timeout=60)[1]
        self.assertEqual(program.returncode, 0, errors)
        self.assertIn("its reader has gone", errors)
