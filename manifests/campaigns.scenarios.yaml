formatVersion: 1
consent: { ad_storage: granted, analytics_storage: granted, functionality_storage: granted }

scenarios:
  - name: A landing page names its offer
    steps:
      - open: /offers/solar
        expect:
          - tag: landing
            params: { url: "https://ads.example.com/p?id=0071234567890123&event=landing&offer=solar" }
        only: true

  - name: Only a link to a PDF is a download
    steps:
      - open: /products
        html: <a id="about" href="/about">About us</a> <a href="/solar.pdf"><b>Brochure</b></a>
      - click: "#about"
        expect: []
      - click: a b
        expect: [brochure]

  - name: A business is one lead, however many quotes it asks for
    steps:
      - open: /quote
      - push: { event: quote_requested, customer: { type: business }, quote: { product: solar } }
        expect: [business-lead]
      - open: /quote
      - push: { event: quote_requested, customer: { type: business }, quote: { product: battery } }
        not: [business-lead]

  - name: The chat loads in March only
    steps:
      - open: /offers/solar
        time: 2027-03-31T23:00
        expect: [spring-chat]
      - wait: 2h
      - open: /offers/solar
        not: [spring-chat]
