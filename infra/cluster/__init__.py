"""The regional topology as local processes: Postgres, Apache Kafka, the services and one proxy."""
