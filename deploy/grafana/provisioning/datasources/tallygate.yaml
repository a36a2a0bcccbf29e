apiVersion: 1
datasources:
  - name: Tallygate metrics
    uid: tallygate-prometheus
    type: prometheus
    url: http://prometheus:9090
  - name: Tallygate history
    uid: tallygate-postgres
    type: grafana-postgresql-datasource
    url: postgres:5432
    user: tallygate_analyst
    jsonData: {database: tallygate, sslmode: disable, postgresVersion: 1500}
    secureJsonData:
      password: $ANALYST_PASSWORD
