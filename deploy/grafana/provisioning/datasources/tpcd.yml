# Goes in /etc/grafana/provisioning/datasources/, unless Grafana already knows
# the Prometheus that scrapes tpcd.
apiVersion: 1
datasources:
  - name: Prometheus (tpcd)
    uid: tpcd-prometheus
    type: prometheus
    access: proxy
    url: http://127.0.0.1:9090
    jsonData:
      timeInterval: 15s # the scrape interval
