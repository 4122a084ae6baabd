formatVersion: 1
site: https://shop.example
scenarios:
  - name: Only the count of pages fires before consent, and the rest follows on the grant
    steps:
      - open: /products/moon-vase
        expect: [page-count]
        only: true
      - push: { event: view_item, value: 68, currency: EUR, items: [{ item_id: moon-vase, item_name: Moon vase }] }
        expect: [product-data]
        only: true
      - consent: { analytics_storage: granted }
        expect:
          - analytics-library
          - page-view
          - tag: view-item
            params: { url: "/collect/analytics/view_item?sku=moon-vase&value=68" }
        only: true

  - name: A purchase is counted once, for its campaign
    steps:
      - open: /?utm_campaign=Winter
        consent: { analytics_storage: granted, ad_storage: granted }
        expect: [remember-campaign]
      - navigate: /orders/K1
      - push: { event: purchase, transaction_id: K1, value: 82, currency: EUR }
        expect:
          - tag: purchase
            params: { body: { order: K1, value: 82, currency: EUR } }
          - tag: conversion
            params: { url: "/collect/ads/conversion?value=82&campaign=winter" }
      - open: /orders/K1
        consent: { analytics_storage: granted, ad_storage: granted }
      - push: { event: purchase, transaction_id: K1, value: 82, currency: EUR }
        not: [purchase, conversion]
      - navigate: /
        expect: [returning-customer]

  - name: A visitor who refuses advertising is measured, and not advertised to
    steps:
      - open: /orders/K2
        consent: { analytics_storage: granted, ad_storage: denied }
      - push: { event: purchase, transaction_id: K2, value: 24, currency: EUR }
        expect: [purchase]
        not: [conversion, meta-purchase, remember-customer]

  - name: A click on a card names its product
    steps:
      - open: /
        consent: { analytics_storage: granted }
        html: <span class="card" data-sku="slow-teapot"><b>Slow teapot</b></span>
      - click: .card b
        expect:
          - tag: select-item
            params: { url: "/collect/analytics/select_item?sku=slow-teapot" }

  - name: Free shipping is reported once in a session
    steps:
      - open: /cart
        consent: { analytics_storage: granted }
      - push: { cart: { value: 74 } }
        not: [free-shipping]
      - push: { cart: { value: 75 } }
        expect: [free-shipping]
      - push: { cart: { value: 99 } }
        not: [free-shipping]

  - name: A long look shows interest, and a slow checkout is no quick one
    steps:
      - open: /products/morning-mug
        consent: { ad_storage: granted }
      - push: { event: add_to_cart }
      - wait: 29s
        not: [long-look]
      - wait: 5m
        expect: [long-look]
      - push: { event: begin_checkout, value: 24 }
        not: [quick-checkout]

  - name: A customer is welcomed back once in a week
    html: <div id="offer"></div>
    consent: { personalization_storage: granted }
    profile: { orders: 1 }
    steps:
      - open: /
        expect: [welcome-back]
      - open: /
        not: [welcome-back]
      - open: /
        time: 2026-01-09T12:00
        expect: [welcome-back]

  - name: The collection lists what the visitor has looked at
    html: <div id="recent"></div>
    consent: { personalization_storage: granted }
    steps:
      - open: /
        not: [recently-viewed]
      - open: /products/moon-vase
        html: ""
      - push: { event: view_item, value: 68, currency: EUR, items: [{ item_id: moon-vase, item_name: Moon vase }] }
      - open: /
        expect: [recently-viewed]
