global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: tallygate
    # Any key with the analyst role and no team will do.
    authorization: {credentials_file: /run/tallygate-key}
    static_configs:
      - targets: ["node-1:7070", "node-2:7070"]
