import type { Topic } from './topic.ts';

export const CONNECTION_TOPICS: Topic[] = [
  {
    title: 'Kafka',
    introduction: 'See [Kafka and the local log](kafka.md).',
    keys: {
      brokers: 'The Kafka brokers, each as `host:port`. Without them, pagelake uses the local log.',
      schema_registry:
        'The URL of the schema registry, which `brokers` requires. For Apicurio, include the path `/apis/ccompat/v6`.',
      topic_prefix: 'The start of the names of all topics, registry subjects and consumer groups.',
      topic_partitions:
        'The number of partitions of a new topic. It is also the most replicas of one stage that can get work.',
      topic_replication_factor:
        'The replication factor of a new topic. By default it is 3, or the number of brokers if there are fewer.',
      topic_retention_days: 'How long new topics and the local log keep events. With 0, they keep them forever.',
      dead_letter_retention_days:
        'How long a new `dead-letters` topic (the dead-letter queue) keeps events. With 0, it keeps them forever.',
      kafka_offset_commit_seconds: 'How long a stage collects finished offsets before it commits them.',
      kafka_session_timeout_seconds:
        'How long a replica that was killed keeps its partitions. It does not limit how long a page may take.',
      drain_timeout_seconds: 'How long a graceful shutdown or a rebalance waits for the work in progress.',
    },
  },
  {
    title: 'Kafka security',
    introduction:
      'Certificates and keys are PEM files. See [Connecting to a cluster](kafka.md#connecting-to-a-cluster).',
    keys: {
      kafka_ssl: 'Connects to the brokers with TLS. Setting one of the next three files also turns TLS on.',
      kafka_ssl_ca_file:
        "The certificate authority to trust for the brokers. By default, pagelake trusts Node's list and that of the operating system.",
      kafka_ssl_cert_file: 'The client certificate, for mutual TLS.',
      kafka_ssl_key_file: 'The private key of the client certificate.',
      kafka_sasl_mechanism: 'How to authenticate with SASL. By default, SASL is not used.',
      kafka_sasl_username: 'The user name for `plain` and the two SCRAM mechanisms.',
      kafka_sasl_password: 'The password for `plain` and the two SCRAM mechanisms.',
      kafka_oauth_token_url: "For `oauthbearer`: the URL that issues tokens by OAuth's client credentials grant.",
      kafka_oauth_client_id: 'The client id to send to `kafka_oauth_token_url`.',
      kafka_oauth_client_secret: 'The client secret to send to `kafka_oauth_token_url`.',
      kafka_oauth_scope: 'The scope to ask for at `kafka_oauth_token_url`. It is optional.',
      kafka_oauth_token_file:
        'For `oauthbearer`, instead of a token URL: a file in which another program keeps a valid token.',
      kafka_oauth_extensions: 'SASL extensions for `oauthbearer`, each as `name=value`.',
      kafka_aws_region: "The AWS region for `aws-msk-iam`. By default it is taken from the broker's name.",
      schema_registry_username: 'The user name for basic authentication with the registry.',
      schema_registry_password: 'The password for basic authentication with the registry.',
      schema_registry_ca_file:
        'The certificate authority to trust for an `https` registry. The default is as for `kafka_ssl_ca_file`.',
    },
  },
  {
    title: 'S3',
    introduction: 'See [S3 and compatible stores](s3.md).',
    keys: {
      s3_endpoint:
        'The URL of an S3-compatible store, such as `http://minio:9000`. It applies to every `s3://` location. By default it comes from `AWS_ENDPOINT_URL`, and without that pagelake uses AWS.',
      s3_region:
        "The region. By default it comes from `AWS_REGION` or the AWS profile, or else it is `us-east-1`. Requests follow AWS's redirect to the region of the bucket.",
      s3_path_style:
        'Puts the bucket in the path instead of the host name. By default this is on if an endpoint is set.',
      s3_kms_key_id:
        "Encrypts every object that pagelake writes with this KMS key. Without it, the bucket's default encryption applies.",
    },
  },
  {
    title: 'Databricks',
    introduction: 'See [Databricks](databricks.md).',
    keys: {
      catalog: 'The catalog that holds `source_schema` and `dest_schema`. It must exist.',
      source_schema: 'The schema that holds `source_volume`.',
      source_volume: 'The volume to read, when neither the command line nor `source_volume_path` names an input.',
      dest_schema: 'The schema for the tables. pagelake creates it if it is missing.',
      dest_volume:
        'The volume for trimmed copies and staged batches. If it is missing, pagelake creates it as a managed volume.',
      warehouse_id:
        'The id of the SQL warehouse, or its whole HTTP path. By default it comes from `DATABRICKS_WAREHOUSE_ID`.',
      sink: 'Where the tables are written. By default it is `databricks` if the setting `warehouse_id` is given, and otherwise `delta`.',
      warehouse_wait_seconds:
        'How long to wait for a warehouse that reports that it is starting or busy. pagelake waits equally long for a running statement, and does not send it again.',
    },
  },
  {
    title: 'CouchDB',
    introduction: 'See [CouchDB](couchdb.md). A `user:password@` in the address overrides the first two.',
    keys: {
      couchdb_user: 'The user name. By default it comes from `COUCHDB_USER`.',
      couchdb_password: 'The password. By default it comes from `COUCHDB_PASSWORD`.',
      couchdb_doc_ids: 'Reads only the documents with these ids. An id that does not exist is an error.',
      couchdb_doc_pattern: 'Reads only the documents whose id matches this glob, such as `persoonia-*`.',
      couchdb_attachment:
        'Reads only the attachments whose name matches this name or glob, of any type. By default, all PDFs are read.',
      couchdb_page_size: 'How many documents one request asks for.',
    },
  },
];
