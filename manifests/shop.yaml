# The tags of the demo shop, which `npm start` serves. They need no code: each is a template.
id: 1001
prefix: shop

environments:
  production: { collector: /collect }

consent:
  sources: [cookieconsent, gpc]

relay:
  url: /relay
  # The tests shop in a headless browser, which a real site would filter out.
  bots: allow

variables:
  section:
    type: regex
    input: "{{page.path}}"
    table:
      - { match: "^/products/", value: product }
      - { match: "^/(cart|checkout|orders)", value: checkout }
    default: collection
  campaign:
    type: constant
    value: "{{cookie.campaign}}"
    convert: lower
    default: none

profile:
  fields:
    orders:
      when: { type: event, name: purchase }
      count: true
      dedupe: "{{event.data.transaction_id}}"
    seen:
      when: { type: event, name: view_item }
      recent: "{{event.data.items.0}}"
      keep: 3

triggers:
  Customer: { type: variable, name: "{{profile.orders}}", gte: 1 }

slots:
  offer: { selector: "#offer" }
  recent: { selector: "#recent" }

tags:
  # Pages

  - id: page-count
    name: Count of pages
    notes: It stores nothing and says nothing about the visitor, so it waits for no consent.
    triggers:
      - { type: pageView }
    template: pixel
    params:
      url: "{{env.collector}}/counter/page?section={{var.section}}"

  - id: analytics-library
    name: Analytics library
    triggers:
      - { type: instantly }
    consent: [analytics_storage]
    priority: 1
    template: script
    params:
      url: "{{env.collector}}/analytics/library.js"

  - id: page-view
    name: Page view
    triggers:
      - { type: pageView }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/page_view?path={{page.path}}"

  # Products

  - id: product-click
    name: Click on a product, as an event
    notes: The shop announces no such event, so this tag makes one from the card's data- attributes.
    triggers:
      - { type: click, selector: .card }
    template: push
    params: { event: select_item, fromElement: true }

  - id: select-item
    name: Product chosen
    triggers:
      - { type: event, name: select_item }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/select_item?sku={{event.data.sku}}"

  - id: view-item
    name: Product viewed
    urls:
      - path: /products/:sku
    triggers:
      - { type: event, name: view_item }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/view_item?sku={{page.params.sku}}&value={{event.data.value}}"

  - id: product-data
    name: Product data for search engines
    urls:
      - path: /products/:sku
    triggers:
      - { type: event, name: view_item }
    template: jsonLd
    params:
      data:
        "@context": https://schema.org
        "@type": Product
        name: "{{event.data.items.0.item_name}}"
        offers: { "@type": Offer, price: "{{event.data.value}}", priceCurrency: "{{event.data.currency}}" }

  - id: care-opened
    name: Care instructions opened
    urls:
      - path: /products/:sku
    triggers:
      - { type: domEvent, name: toggle, element: care }
    firingAmount: 1
    per: pageView
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/care_opened?sku={{page.params.sku}}"

  - id: long-look
    name: Half a minute with one product
    urls:
      - path: /products/:sku
    triggers:
      - { type: timer, delay: 30s }
    consent: [ad_storage]
    template: pixel
    params:
      url: "{{env.collector}}/ads/interest?sku={{page.params.sku}}"

  # Cart and checkout

  - id: cart-change
    name: Cart changed
    triggers:
      - type: anyOf
        triggers:
          - { type: event, name: add_to_cart }
          - { type: event, name: remove_from_cart }
    consent: [analytics_storage]
    template: request
    params:
      url: "{{env.collector}}/analytics/{{event.name}}"
      body:
        sku: "{{event.data.items.0.item_id}}"
        cart: "{{data.cart}}"

  - id: free-shipping
    name: Cart reaches free shipping
    triggers:
      - { type: datalayer, name: cart.value, gte: 75 }
    firingAmount: 1
    per: session
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/free_shipping?value={{data.cart.value}}"

  - id: empty-cart
    name: Empty cart shown
    urls:
      - path: /cart
    triggers:
      - { type: element, selector: "#empty-cart" }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/empty_cart"

  - id: quick-checkout
    name: From cart to checkout within five minutes
    triggers:
      - type: sequence
        within: 5m
        triggers:
          - { type: event, name: add_to_cart }
          - { type: event, name: begin_checkout }
    consent: [ad_storage]
    template: pixel
    params:
      url: "{{env.collector}}/ads/quick_checkout?value={{event.data.value}}"

  - id: purchase
    name: Purchase
    triggers:
      - { type: event, name: purchase }
    consent: [analytics_storage]
    dedupe: "{{event.data.transaction_id}}"
    template: request
    params:
      url: "{{env.collector}}/analytics/purchase"
      body:
        order: "{{event.data.transaction_id}}"
        value: "{{event.data.value}}"
        currency: "{{event.data.currency}}"

  # Advertising

  - id: remember-campaign
    name: Remember the campaign
    notes: Open the shop at /?utm_campaign=Winter, and the conversion names it.
    triggers:
      - { type: variable, name: "{{query.utm_campaign}}" }
    consent: [ad_storage]
    template: cookie
    params: { name: campaign, value: "{{query.utm_campaign}}", lifetime: 30d }

  - id: conversion
    name: Conversion
    triggers:
      - { type: event, name: purchase }
    consent: [ad_storage]
    dedupe: "{{event.data.transaction_id}}"
    template: pixel
    params:
      url: "{{env.collector}}/ads/conversion?value={{event.data.value}}&campaign={{var.campaign}}"

  - id: meta-purchase
    name: Purchase to Meta, from the relay
    notes: META_API is the demo's stand-in. With no url, the relay calls Meta itself.
    runOn: relay
    triggers:
      - { type: event, name: purchase }
    dedupe: "{{event.data.transaction_id}}"
    template: metaCapi
    params:
      url: "{{secret.META_API}}"
      pixelId: "1234567890"
      accessToken: "{{secret.META_TOKEN}}"
      userData: { em: "{{event.data.email}}" }

  - id: remember-customer
    name: Remember a customer
    triggers:
      - { type: event, name: purchase }
    consent: [ad_storage]
    template: cookie
    params: { name: customer, value: returning, lifetime: 90d }

  - id: returning-customer
    name: A customer is back at the collection
    urls:
      - path: /
    triggers:
      - { type: pageView }
      - { type: persisted, name: customer, value: returning }
    consent: [ad_storage]
    template: pixel
    params:
      url: "{{env.collector}}/ads/returning_customer"

  # Personalisation

  - id: recently-viewed
    name: Recently viewed products
    notes: The shop's style sheet hides a link that has no text.
    slot: recent
    triggers:
      - { type: pageView }
      - { type: variable, name: "{{profile.seen.0}}" }
    consent: [personalization_storage]
    template: html
    params:
      html: |
        <p class="eyebrow">Recently viewed</p>
        <a href="/products/{{profile.seen.0.item_id}}">{{profile.seen.0.item_name}}</a>
        <a href="/products/{{profile.seen.1.item_id}}">{{profile.seen.1.item_name}}</a>
        <a href="/products/{{profile.seen.2.item_id}}">{{profile.seen.2.item_name}}</a>

  - id: welcome-back
    name: Welcome-back offer
    notes: Place an order and go back to the collection. It then rests for a week.
    slot: offer
    cooldown: 7d
    triggers:
      - { type: pageView }
      - { use: Customer }
    consent: [personalization_storage]
    template: html
    params:
      html: <p><strong>Welcome back.</strong> Your next order comes with a gift box.</p>

  # Engagement

  - id: scroll-depth
    name: Scroll depth of the collection
    urls:
      - path: /
    triggers:
      - { type: scroll, depth: [75, 100] }
    consent: [analytics_storage]
    run: idle
    template: pixel
    params:
      url: "{{env.collector}}/analytics/scroll?depth={{event.data.depth}}"

  - id: newsletter-seen
    name: Newsletter form seen
    triggers:
      - { type: visible, selector: "#newsletter", percent: 50 }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/newsletter_seen"

  - id: newsletter-sign-up
    name: Newsletter sign-up
    triggers:
      - { type: submit, selector: "#newsletter form" }
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/analytics/sign_up"

  - id: script-error
    name: Script error
    triggers:
      - { type: error }
    firingAmount: 5
    consent: [analytics_storage]
    template: request
    params:
      url: "{{env.collector}}/analytics/exception"
      body: { message: "{{event.data.message}}", path: "{{page.path}}" }
