# A news site: audience measurement, advertising behind consent, reading depth and a metered paywall.
id: 2001
prefix: news

environments:
  production: { collector: "https://t.news.example" }
  staging: { collector: "https://t-staging.news.example" }

consent:
  sources: [tcf, gpc]

variables:
  section: { type: data, path: article.section, default: general }
  adZone:
    type: lookup
    input: "{{var.section}}"
    table: { politics: news, economy: news, football: sport }
    default: run-of-site
  author: { type: dom, selector: "meta[name=author]", attribute: content }

tags:
  - id: page-view
    name: Page view
    triggers: [{ type: pageView }]
    consent: [analytics_storage]
    priority: 1
    template: request
    params:
      url: "{{env.collector}}/events"
      body:
        event: page_view
        path: "{{page.path}}"
        title: "{{page.title}}"
        section: "{{var.section}}"
        author: "{{var.author}}"

  - id: campaign
    name: Remember the campaign
    triggers:
      - type: pageView
        where: [{ variable: "{{query.utm_campaign}}", exists: true }]
    consent: [analytics_storage]
    template: cookie
    params: { name: campaign, value: "{{query.utm_campaign}}", lifetime: 30d }

  - id: read-depth
    name: Reading depth
    urls: [{ path: "/articles/:slug" }]
    triggers: [{ type: scroll, depth: [50, 90] }]
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/depth?article={{page.params.slug}}&percent={{event.data.depth}}"

  - id: engaged
    name: Engaged reader
    notes: Half a minute on an article, and at least half of it seen.
    urls: [{ path: "/articles/:slug" }]
    triggers:
      - { type: timer, delay: 30s }
      - { type: scroll, depth: 50 }
    firingAmount: 1
    per: pageView
    template: push
    params:
      event: article_read
      data: { article: "{{page.params.slug}}" }

  - id: paywall-offer
    name: Subscription offer
    triggers:
      - { type: event, name: article_read }
      - { type: datalayer, name: reader.articlesThisMonth, gte: 3 }
    except: [{ type: datalayer, name: reader.plan, in: [digital, print] }]
    firingAmount: 1
    per: session
    consent: [functionality_storage]
    template: html
    params:
      html: <aside class="offer">You have read {{data.reader.articlesThisMonth}} articles. <a href="/subscribe">Subscribe</a></aside>

  - id: ad-library
    name: Advertising library
    urls: [{ path: "/subscribe{/*rest}", reverse: true }]
    triggers: [{ type: instantly }]
    firingAmount: 1
    consent: [ad_storage]
    template: script
    params: { url: "https://ads.example.com/library.js" }

  - id: ad-viewed
    name: Advertisement in view
    notes: Half of the slot, for a whole second.
    triggers: [{ type: visible, selector: .ad-slot, percent: 50, duration: 1s }]
    consent: [ad_storage]
    after: [ad-library]
    template: pixel
    params:
      url: "https://ads.example.com/viewed?slot={{element.data.slot}}&zone={{var.adZone}}"

  - id: newsletter
    name: Newsletter sign-up
    triggers: [{ type: submit, selector: form.newsletter }]
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/newsletter?list={{element.data.list}}"

  - id: subscription
    name: Paid subscription
    triggers:
      - type: event
        name: subscribe
        where: [{ variable: "{{event.data.price}}", gt: 0 }]
    dedupe: "{{event.data.orderId}}"
    consent: [analytics_storage]
    template: request
    params:
      url: "{{env.collector}}/events"
      body:
        event: subscribe
        id: "{{event.id}}"
        plan: "{{event.data.plan}}"
        price: "{{event.data.price}}"
        campaign: "{{cookie.campaign}}"
