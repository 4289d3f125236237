apiVersion: v2
name: doorwell
description: Self-hosted sign-in, single sign-on and permission checks for many tenants
type: application
version: 0.1.0
appVersion: 0.1.0
