# What Prometheus needs to watch tpcd. Merge it into your own configuration.
rule_files:
  - alerts.yml # installed as /usr/share/tpcd/prometheus/alerts.yml

scrape_configs:
  # The alert TpcdDown looks for this name.
  - job_name: tpcd
    scrape_interval: 15s
    static_configs:
      # One entry for each daemon, each with a site of its own.
      - targets: ["127.0.0.1:9788"]
        labels:
          site: main

    # If tpcd has a web_config_file with TLS and users:
    #scheme: https
    #tls_config:
    #  ca_file: /etc/prometheus/tpcd-ca.pem
    #basic_auth:
    #  username: prometheus
    #  password_file: /etc/prometheus/tpcd.password
