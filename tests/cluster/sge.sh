# A one-node Grid Engine from Debian's packages, for tests/cluster/run.

profile_arguments=()
export SGE_ROOT=/var/lib/gridengine SGE_CELL=default

start_scheduler() {
    local common=$SGE_ROOT/default/common spool=/var/spool/gridengine
    empty "$common" "$spool" /run/gridengine
    mkdir "$spool"/{spooldb,qmaster,execd}
    sed -e 's/^admin_user .*/admin_user none/' -e 's/^ignore_fqdn .*/ignore_fqdn true/' \
        /usr/share/gridengine/default-bootstrap > "$common/bootstrap"
    echo node > "$common/act_qmaster"
    /usr/share/gridengine/scripts/init_cluster "$SGE_ROOT" default "$spool/spooldb" root > /dev/null
    /usr/lib/gridengine/sge_qmaster
    until_true qconf -sconf

    # Root may run jobs, and the scheduler looks at the queue every second.
    qconf -sconf | sed -e 1d -e 's/^\(min_.id\) .*/\1 0/' > "$work/global"
    qconf -Mconf "$work/global"
    qconf -ssconf | sed 's/^schedule_interval .*/schedule_interval 0:0:1/' > "$work/scheduler"
    qconf -Msconf "$work/scheduler"
    qconf -as node
    /usr/lib/gridengine/sge_execd
    qconf -sq | sed -e 's/^qname .*/qname main/' -e 's/^hostlist .*/hostlist node/' \
        -e 's/^slots .*/slots 2/' -e 's/^load_thresholds .*/load_thresholds NONE/' \
        -e 's/^pe_list .*/pe_list NONE/' > "$work/queue"
    qconf -Aq "$work/queue"
    is_up() { qstat -f | grep -E '^main@node .* lx-[a-z0-9]+ *$'; }
    until_true is_up
}

hold_jobs() { qmod -d main; }
release_jobs() { qmod -e main; }
queued_jobs() { qstat | awk 'NR > 2 { print $1 }'; }
kill_job() { qdel "$1"; }
