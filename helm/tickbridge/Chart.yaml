apiVersion: v2
name: tickbridge
description: A feed handler for Euronext. Multicast in, Avro on Kafka and order books in Redis out.
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: '>=1.28.0-0'
keywords: [euronext, market-data, multicast, kafka]
annotations:
  licenses: Apache-2.0
