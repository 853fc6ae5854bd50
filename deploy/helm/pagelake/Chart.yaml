apiVersion: v2
name: pagelake
description: Turns a growing pile of PDFs into Delta Lake tables of pages and sections
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: '>=1.27.0-0'
