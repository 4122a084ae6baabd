id: 2003
tags:
  - id: item
    triggers: [{ type: event, name: view_item }]
    template: pixel
    params: { url: "/hit/item?sku={{event.data.sku}}&url={{page.url}}" }
  - id: title
    triggers: [{ type: event, name: view_item }]
    template: pixel
    params: { url: "/hit/title?title={{page.title}}" }
