format: 1
id: UE-RG-B-24
title: The UE protects SIP with AES-CBC and HMAC-SHA-1-96
family: RG
auth: [aka]
needs: [hmac-sha-1-96, aes-cbc]
steps:
  - include: forced-algorithms
    with: {algorithms: {integrity: hmac-sha-1-96, cipher: aes-cbc}}
