id: 2002
tags:
  - id: view
    triggers: [{ type: pageView }]
    template: pixel
    params: { url: /hit/view }
  - id: item
    triggers: [{ type: event, name: view_item }]
    template: pixel
    params: { url: "/hit/item?sku={{event.data.sku}}" }
