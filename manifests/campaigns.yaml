# A marketing team keeps its tags in a spreadsheet. This file adds what a sheet has no column for.
id: 4001
prefix: campaigns
consent:
  sources: [gtag]
include: [campaigns.csv]
