"""A private one-node Slurm, with its own key, state and ports, that listens on loopback alone."""
import os
import socket
import subprocess
import time

CONFIGURATION = """ClusterName=weald
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=4
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
"""


def free_ports():
    with socket.socket() as one, socket.socket() as other:
        one.bind(("127.0.0.1", 0))
        other.bind(("127.0.0.1", 0))
        return one.getsockname()[1], other.getsockname()[1]


def ask(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=120).stdout.strip()


def wait_for(what, condition, seconds=600):
    end = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.2)
    return result


class Cluster:
    """Inside `with`, Slurm's commands talk to it."""

    def __init__(self, folder):
        self.folder, self.daemons = folder, []

    def start_daemon(self, *words):
        with open(self.folder / f"{words[0]}.log", "w") as log:
            self.daemons.append(subprocess.Popen(words, stdout=log, stderr=log))

    def __enter__(self):
        folder = self.folder
        for name in ["state", "spool"]:
            (folder / name).mkdir(parents=True)
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, ports=free_ports()))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        try:
            self.start_daemon("munged", "-F", "-f", f"--key-file={folder}/munge.key",
                              f"--socket={folder}/munge.socket", f"--pid-file={folder}/munged.pid",
                              f"--seed-file={folder}/munged.seed")
            wait_for("munged", (folder / "munge.socket").exists, 60)
            self.start_daemon("slurmctld", "-D")
            self.start_daemon("slurmd", "-D", "-N", "localhost")
            wait_for("the node", lambda: ask("sinfo", "-h", "-o", "%T") == "idle", 120)
        except BaseException as error:
            self.__exit__(type(error))
            raise
        return self

    def __exit__(self, failure, *_):
        if failure:
            for log in self.folder.glob("*.log"):
                print(f"--- {log.name}\n{log.read_text()[-3000:]}")
        try:
            if ask("squeue", "-h"):
                ask("scancel", "--partition=all")
                wait_for("the jobs to end", lambda: not ask("squeue", "-h"), 60)
        finally:
            for daemon in reversed(self.daemons):
                daemon.terminate()
                daemon.wait()
