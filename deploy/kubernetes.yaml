# Three nodes on a Kafka and a Postgres that you already run. It needs two secrets:
#   tallygate      TALLYGATE_ADMIN_KEY, TALLYGATE_KAFKA, TALLYGATE_POSTGRES
#   tallygate-tls  tls.crt, tls.key, ca.crt, for *.tallygate-nodes and the service's name
apiVersion: v1
kind: Service
metadata:
  name: tallygate
spec:
  selector: {app: tallygate}
  ports:
    - {name: https, port: 7070}
---
apiVersion: v1
kind: Service
metadata:
  name: tallygate-nodes
spec:
  clusterIP: None
  # Nodes forward to each other before they are ready, and while they drain.
  publishNotReadyAddresses: true
  selector: {app: tallygate}
  ports:
    - {name: https, port: 7070}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tallygate
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: tallygate}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: tallygate
spec:
  serviceName: tallygate-nodes
  replicas: 3
  podManagementPolicy: Parallel
  minReadySeconds: 30
  selector:
    matchLabels: {app: tallygate}
  template:
    metadata:
      labels: {app: tallygate}
    spec:
      # The service's own variables would set TALLYGATE_PORT.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 100
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: tallygate}
      containers:
        - name: tallygate
          image: tallygate:0.1.0
          envFrom:
            - secretRef: {name: tallygate}
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: TALLYGATE_ADVERTISE, value: "$(POD).tallygate-nodes"}
            - {name: TALLYGATE_TLS_CERT, value: /tls/tls.crt}
            - {name: TALLYGATE_TLS_KEY, value: /tls/tls.key}
            - {name: TALLYGATE_TLS_CA, value: /tls/ca.crt}
          ports:
            - {name: https, containerPort: 7070}
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          startupProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 2
          lifecycle:
            preStop:
              # Time for the service to stop sending new connections here.
              exec: {command: [sleep, "5"]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: tallygate-tls}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
