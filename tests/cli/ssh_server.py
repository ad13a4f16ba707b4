"""A real OpenSSH server on 127.0.0.1, whose keys, settings and only account are temporary."""

import os
import shlex
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from program import PROGRAM, wait_for

LOGIN = "worker@elsewhere"
NOBODY = 65534


def prepare(folder, port, uid, gid):
    for name in ("home", "bin"):
        (folder / name).mkdir()
    shutil.copy(PROGRAM, folder / "bin" / "isoproof")
    for key in ("host_key", "client_key"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key],
                       check=True)
    files = {
        "passwd": f"worker:x:{uid}:{gid}::{folder}/home:/bin/sh",
        "group": f"worker:x:{gid}:",
        "known_hosts": f"[127.0.0.1]:{port} {(folder / 'host_key.pub').read_text()}",
        # StrictModes refuses keys below /tmp.
        "sshd_config": f"""
            AddressFamily inet
            ListenAddress 127.0.0.1:{port}
            HostKey "{folder}/host_key"
            PidFile "{folder}/pid"
            AuthorizedKeysFile "{folder}/client_key.pub"
            AuthenticationMethods publickey
            StrictModes no
            DisableForwarding yes
            SetEnv "PATH={folder}/bin:/usr/bin:/bin"
            """,
        "ssh_config": f"""
            HostName 127.0.0.1
            Port {port}
            IdentityFile "{folder}/client_key"
            IdentityAgent none
            UserKnownHostsFile "{folder}/known_hosts"
            GlobalKnownHostsFile none
            BatchMode yes
            """,
    }
    for name, text in files.items():
        (folder / name).write_text(text + "\n")
    for path in [folder, *folder.rglob("*")]:
        os.chown(path, uid, gid)


@contextmanager
def ssh_server():
    """Yields an ssh command that reaches LOGIN, and that account's home. It has isoproof."""
    # As root, sshd would need /run/sshd.
    ids = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as name, socket.socket() as reserved:
        folder = Path(name)
        # Bound but not listening, this keeps the port from others and lets sshd have it.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        prepare(folder, reserved.getsockname()[1],
                ids.get("user", os.getuid()), ids.get("group", os.getgid()))
        # The made-up account keeps logins out of any real home.
        environment = {"LD_PRELOAD": "libnss_wrapper.so", "NSS_WRAPPER_PASSWD": f"{folder}/passwd",
                       "NSS_WRAPPER_GROUP": f"{folder}/group"}
        log = folder / "log"
        with subprocess.Popen(["/usr/sbin/sshd", "-D", "-f", folder / "sshd_config", "-E", log],
                              env=environment, stdin=subprocess.DEVNULL, **ids) as server:
            try:
                wait_for(lambda: (folder / "pid").exists() or server.poll() is not None)
                if server.returncode is not None:
                    raise RuntimeError(f"sshd did not start: {log.read_text()}")
                yield shlex.join(["ssh", "-F", f"{folder}/ssh_config"]), folder / "home"
            finally:
                server.terminate()
