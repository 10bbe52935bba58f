apiVersion: v2
name: estes
description: A core banking platform for US credit unions, with a process for each service
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.27.0-0'
