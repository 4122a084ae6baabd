formatVersion: 1
site: https://travel.example
html: <button id="call-me">Call me back</button>

scenarios:
  - name: Every page is typed, and then counted once it has loaded
    steps:
      - open: /booking/travellers
        expect: [1, 2]
        only: true

  - name: Each search is sent
    steps:
      - open: /search
      - trigger: search.started
        dd: { search: { destination: Lisbon, travellers: 2 } }
      - trigger: search.refined
        dd: { search: { travellers: 3 } }
        expect: [3, 3]

  - name: A booking waits until the member is known and tracking is allowed
    steps:
      - open: /booking/confirmation
      - trigger: booking.confirmed
        dd: { booking: { id: B-77, total: 1240 } }
      - set: { user.tier: gold }
        not: [4]
      - cookies: { tracking: allowed }
        expect: [4]

  - name: A travel agent's booking is left out
    steps:
      - open: /booking/confirmation?agent=12
        cookies: { tracking: allowed }
        state: { user: { tier: gold } }
      - trigger: booking.confirmed
        not: [4]

  - name: A call-back request counts only before the booking
    steps:
      - open: /booking/payment
        state: { booking: { id: B-77 } }
      - click: "#call-me"
        expect: [5]
      - open: /booking/confirmation
      - trigger: booking.confirmed
      - click: "#call-me"
        not: [5]
