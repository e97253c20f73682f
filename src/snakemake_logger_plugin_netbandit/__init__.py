"""`snakemake --logger netbandit` passes Snakemake's events on to the progress bar."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent


class LogHandler(LogHandlerBase):
    # Snakemake's own output and log file stay as they are.
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record: LogRecord) -> None:
        """Announce the number of jobs, and each job's start and end, to the progress bar."""
        # Not before now: Snakemake imports every plugin at its start, and it is the Snakefile that
        # decides which copy of the package runs.
        from netbandit.replication.planning.progress import announce

        fields = vars(record)
        match None if self.common_settings.dryrun else fields.get("event"):
            case LogEvent.WORKFLOW_STARTED:
                announce(planned=True)
            case LogEvent.RUN_INFO:
                announce(jobs=fields["stats"]["total"])
            case LogEvent.PROGRESS:
                announce(jobs=fields["total"])
            case LogEvent.JOB_INFO:
                output = next(iter(fields["output"]), "")
                announce(started=fields["jobid"], rule=fields["rule_name"], output=output)
            case LogEvent.JOB_FINISHED:
                announce(finished=fields["job_id"])
