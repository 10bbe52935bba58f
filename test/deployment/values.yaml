# The least that the chart needs.
image: { repository: registry.example/estes }
keysSecret: { name: estes }
postgres:
  servers: [{ name: main, url: 'postgres://db.example:5432/estes' }]
  ownerSecret: { name: estes }
redis: { urlSecret: { name: estes } }
kafka: { brokers: ['kafka.example:9092'] }
