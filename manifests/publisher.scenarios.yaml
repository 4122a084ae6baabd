formatVersion: 1
site: https://news.example
html: |
  <meta name="author" content="News desk">
  <div class="ad-slot" data-slot="top"></div>
  <form class="newsletter" data-list="morning"><button>Sign up</button></form>

scenarios:
  - name: Nothing is sent before consent, and the page view is not lost
    steps:
      - open: /articles/budget
        title: The budget explained
        queued: [{ article: { section: economy } }]
        expect: []
      - consent: { analytics_storage: granted, ad_storage: denied }
        expect:
          - tag: page-view
            params:
              body: { path: /articles/budget, title: The budget explained, section: economy, author: News desk }
        only: true

  - name: Global Privacy Control keeps advertising out, whatever the banner says
    steps:
      - open: /
        gpc: true
        consent: { analytics_storage: granted, ad_storage: granted }
        expect: [page-view]
        not: [ad-library]

  - name: An advertisement counts after a second in view
    steps:
      - open: /articles/cup-final
        consent: { ad_storage: granted }
        queued: [{ article: { section: football } }]
        expect: [ad-library]
      - see: .ad-slot
        for: 500ms
        not: [ad-viewed]
      - see: .ad-slot
        for: 1s
        expect:
          - tag: ad-viewed
            params: { url: "https://ads.example.com/viewed?slot=top&zone=sport" }

  - name: Reading depth starts afresh on each article
    steps:
      - open: /articles/budget
        consent: { analytics_storage: granted }
      - scroll: 95
        expect: [read-depth, read-depth]
      - navigate: /articles/cup-final
      - scroll: 60
        expect:
          - page-view
          - tag: read-depth
            params: { url: "https://t.news.example/depth?article=cup-final&percent=50" }

  - name: A frequent reader gets one offer a session
    steps:
      - open: /articles/budget
        consent: { functionality_storage: granted }
        queued: [{ reader: { articlesThisMonth: 4 } }]
      - scroll: 60
        expect: []
      - wait: 30s
        expect: [engaged, paywall-offer]
      - navigate: /articles/cup-final
      - scroll: 60
      - wait: 30s
        expect: [engaged]
        not: [paywall-offer]

  - name: A subscriber gets no offer
    steps:
      - open: /articles/budget
        consent: { functionality_storage: granted }
        queued: [{ reader: { articlesThisMonth: 40, plan: digital } }]
      - scroll: 60
      - wait: 30s
        expect: [engaged]
        not: [paywall-offer]

  - name: A sign-up names its newsletter
    steps:
      - open: /
        consent: { analytics_storage: granted }
      - click: form.newsletter button
        expect:
          - tag: newsletter
            params: { url: "https://t.news.example/newsletter?list=morning" }

  - name: A subscription keeps its campaign, and counts once though the page is reloaded
    steps:
      - open: /?utm_campaign=spring
        consent: { analytics_storage: granted }
        expect: [page-view, campaign]
      - open: /subscribe/thanks
      - push: { event: subscribe, orderId: S-1001, plan: digital, price: 9.5 }
        expect:
          - tag: subscription
            params:
              body: { plan: digital, price: 9.5, campaign: spring }
      - open: /subscribe/thanks
      - push: { event: subscribe, orderId: S-1001, plan: digital, price: 9.5 }
        counts: { subscription: 1 }
