"""The `database://` broker: kombu's pgmq transport, on the database that Django uses."""

from typing import Any, cast

from django.db import connections
from kombu import Connection
from kombu.transport import pgmq
from pgmq import PGMQueue
from psycopg import sql
from psycopg_pool import ConnectionPool

POLL_SECONDS = 0.1
DROP_EXPIRED = "DELETE FROM {} WHERE (headers->>'expires')::timestamptz < now()"


class Channel(pgmq.Channel):
    default_wait_time_seconds = 0  # a long poll would hold up acknowledgements and shutdown

    def _put(self, queue: str, message: dict[str, Any], **kwargs: Any) -> None:
        # Or a day without workers would leave thousands of periodic tasks ahead of the first real one.
        if message["headers"].get("expires"):
            table = sql.Identifier("pgmq", f"q_{self._queue_name(queue)}")
            with cast(ConnectionPool, self.pgmq.pool).connection() as connection:
                connection.execute(sql.SQL(DROP_EXPIRED).format(table))
        super()._put(queue, message, **kwargs)


class Transport(pgmq.Transport):
    client: Connection
    Channel = Channel
    polling_interval = POLL_SECONDS
    default_connection_params: dict[str, Any] = {}  # or kombu warns that the URL names no host

    def drain_events(self, connection: Any, timeout: float | None = None, **kwargs: Any) -> None:
        # A worker acknowledges only between drains, and a busy one takes no more tasks until it has.
        super().drain_events(connection, timeout=timeout and min(timeout, POLL_SECONDS))

    def _create_pgmq_client(self) -> PGMQueue:
        # Our own pool, since pgmq's drops options such as sslmode and does not quote passwords.
        parameters = connections["default"].get_connection_params()
        pool = ConnectionPool(
            kwargs={k: v for k, v in parameters.items() if k not in ("context", "cursor_factory")},
            min_size=1,
            max_size=2,
            timeout=self.client.connect_timeout,
            reconnect_timeout=self.client.connect_timeout,  # or its pauses grow as long as the outage
            check=ConnectionPool.check_connection,
            open=True,
        )
        client = PGMQueue(pool=pool, conn_string=None, init_extension=False)
        client._own_pool = True  # so that closing the client closes the pool
        return client
