id: 2001
private: [user.email, items.cost]
tags:
  - id: view
    triggers: [{ type: pageView }]
    template: pixel
    params: { url: "/hit/view?path={{page.path}}" }
  - id: item
    triggers: [{ type: event, name: view_item }]
    template: pixel
    params: { url: "/hit/item?sku={{event.data.sku}}&path={{page.path}}" }
  - id: search
    triggers: [{ type: event, name: search }]
    template: pixel
    params: { url: /hit/search }
  - id: promotion
    triggers: [{ type: event, name: view_promotion }]
    template: pixel
    params: { url: /hit/promotion }
  - id: basket
    triggers: [{ type: event, name: view_cart }]
    template: pixel
    params: { url: "/hit/basket?count={{event.data.count}}" }
  - id: purchase
    triggers: [{ type: event, name: purchase }]
    template: pixel
    params: { url: "/hit/purchase?user={{data.user.id}}&items={{event.data.items}}&event={{event.id}}" }
  - id: points
    triggers: [{ type: event, name: points_earned }]
    template: pixel
    params: { url: "/hit/points?points={{event.data.points}}" }

  - id: tier
    runOn: server
    urls: [{ path: /thanks }]
    triggers: [{ type: pageView }]
    handler: ./tags/tier.js
  - id: crm
    runOn: server
    triggers: [{ type: event, name: purchase }]
    after: [tier]
    handler: ./tags/crm.js
    params:
      email: "{{data.user.email}}"
      cost: "{{event.data.items.0.cost}}"
      event: "{{event.id}}"
