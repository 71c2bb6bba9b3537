"""What stands between the service and its PostgreSQL or Redis in other people's infrastructure."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from benchmarks.service.servers import free_port, listens, until
from tests.harness import needs


def self_signed(folder):
    """A certificate for 127.0.0.1 that is its own authority, and its key."""
    certificate, key = str(folder / "certificate.pem"), str(folder / "key.pem")
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test"
    command = [needs.openssl(), *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key


def tls_options(certificate):
    """For a Redis or a Sentinel that speaks nothing else."""
    files = {"cert": certificate[0], "key": certificate[1], "ca-cert": certificate[0]}
    options = [word for name, file in files.items() for word in (f"--tls-{name}-file", file)]
    return [*options, "--port", "0", "--tls-port", "{port}", "--tls-auth-clients", "no", "--tls-replication", "yes"]


@contextmanager
def _server(command, configuration, *arguments, user=None):
    """Gives its port."""
    port = str(free_port())
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        file = Path(folder, "configuration")
        file.write_text(configuration.replace("{port}", port))
        words = [command, str(file), *(argument.replace("{port}", port) for argument in arguments)]
        with subprocess.Popen(words, cwd=folder, user=user, stdout=subprocess.DEVNULL) as process:
            try:
                until(lambda: listens(int(port)), 30)
                yield int(port)
            finally:
                process.kill()


def sentinel(master, password, own_password, *arguments):
    configuration = f"""
        bind 127.0.0.1
        port {{port}}
        requirepass {own_password}
        sentinel monitor planning 127.0.0.1 {master.port} 1
        sentinel auth-pass planning "{password}"
        sentinel down-after-milliseconds planning 1000
        sentinel failover-timeout planning 2000
    """
    return _server(needs.redis(), configuration, "--sentinel", *arguments)


def pgbouncer(postgres):
    """In transaction mode. Successive transactions get different sessions, once there are several."""
    configuration = f"""[databases]
* = host=127.0.0.1 port={postgres.port} user=reelplan
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {{port}}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
default_pool_size = 3
"""
    return _server(needs.pgbouncer(), configuration, "--quiet", user="nobody" if os.geteuid() == 0 else None)
