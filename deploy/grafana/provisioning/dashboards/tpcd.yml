# Goes in /etc/grafana/provisioning/dashboards/.
apiVersion: 1
providers:
  - name: tpcd
    type: file
    options:
      path: /usr/share/tpcd/grafana/dashboards
