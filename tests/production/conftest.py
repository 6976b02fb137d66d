from tests.production.stage import own_cluster, own_redis, stage  # noqa: F401
