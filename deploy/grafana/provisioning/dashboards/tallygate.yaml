apiVersion: 1
providers:
  - name: Tallygate
    folder: Tallygate
    options: {path: /etc/tallygate/dashboards}
