# A job that fetches the standing data, and a group that reads the folder.
kafka: { brokers: [kafka.example.com:9093] }
registry: { url: 'https://registry.example.com' }
gateway: { enabled: false }
standingDataVolume: { persistentVolumeClaim: { claimName: standing-data, readOnly: true } }
standingDataFetch:
  enabled: true
  image: { repository: registry.example.com/fetch, tag: '1' }
  command: [sh, -ec, 'echo "$CONTENT" >cash.part; mv cash.part cash_20260105.xml']
  extraEnv: [{ name: CONTENT, value: <File/> }]
groups:
  cash:
    port: 9400
    interfaces: [eth1]
    standingData: ['.']
    channels: [{ id: 10089, lines: [239.255.1.1:10089] }]
