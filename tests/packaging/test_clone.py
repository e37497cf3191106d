"""A new user's first command, in a fresh clone."""

from outside import ROOT, OutsideTheCheckout, run


class Clone(OutsideTheCheckout):
    def test_one_command_builds_runs_and_reports(self):
        # A repository of the files as they stand, so that uncommitted work is tested too.
        origin, clone, work = (self.scratch / name for name in ("origin.git", "leapwave", "work"))
        run("git", "init", "--quiet", "--bare", origin)
        git = ["git", f"--git-dir={origin}", f"--work-tree={ROOT}", "-c", "user.name=test",
               "-c", "user.email=", "-c", "commit.gpgsign=false"]
        run(*git, "add", "--all", cwd=ROOT)
        run(*git, "commit", "--quiet", "--no-verify", "--message=Snapshot", cwd=ROOT)
        run("git", "clone", "--quiet", origin.as_uri(), clone)

        work.mkdir()
        printed = run(clone / "scripts/run", cwd=work, CCACHE_BASEDIR=str(clone))
        results = work / "output/moving_region_2d"
        self.assert_main_job_done(results)
        self.assertEqual(printed.splitlines()[-1], f"Report: {results / 'report.html'}")
        self.assertEqual(run("git", "status", "--porcelain", cwd=clone), "")
