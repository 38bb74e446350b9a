"""All that is asked of a shop. An object costs a point, and a list two more than its nodes."""

MORE = "pageInfo { hasNextPage endCursor }"
FIRST_PARTS = 5

SHOP = """
query {
  shop { name currencyCode }
  currentAppInstallation { accessScopes { handle } }
}"""

LEVEL = """
  location { name }
  quantities(
    names: ["on_hand", "committed", "reserved", "damaged", "quality_control", "incoming"]
  ) { name quantity }"""
POINTS_OF_A_VARIANT = 6 + FIRST_PARTS * 3
VARIANTS = f"""
query ($first: Int!, $search: String!) {{
  page: productVariants(first: $first, query: $search, sortKey: ID) {{
    {MORE}
    nodes {{
      id sku displayName price requiresComponents
      product {{ status vendor productType isGiftCard }}
      inventoryItem {{
        id tracked
        unitCost {{ amount currencyCode }}
        parts: inventoryLevels(first: {FIRST_PARTS}) {{ {MORE} nodes {{ {LEVEL} }} }}
      }}
    }}
  }}
}}"""
MORE_LEVELS = f"""
query ($id: ID!, $after: String) {{
  owner: inventoryItem(id: $id) {{
    parts: inventoryLevels(first: 100, after: $after) {{ {MORE} nodes {{ {LEVEL} }} }}
  }}
}}"""

LINE = "sku currentQuantity isGiftCard variant { id }"
POINTS_OF_AN_ORDER = 3 + FIRST_PARTS * 2
ORDERS = f"""
query ($first: Int!, $search: String!) {{
  page: orders(first: $first, query: $search, sortKey: ID) {{
    {MORE}
    nodes {{
      id processedAt cancelledAt test
      parts: lineItems(first: {FIRST_PARTS}) {{ {MORE} nodes {{ {LINE} }} }}
    }}
  }}
}}"""
MORE_LINES = f"""
query ($id: ID!, $after: String) {{
  owner: order(id: $id) {{
    parts: lineItems(first: 100, after: $after) {{ {MORE} nodes {{ {LINE} }} }}
  }}
}}"""
ORDER_DAYS = f"""
query ($first: Int!, $search: String!) {{
  page: orders(first: $first, query: $search, sortKey: ID) {{ {MORE} nodes {{ id processedAt }} }}
}}"""
ORDER_COUNT = "query ($search: String!) { ordersCount(query: $search, limit: null) { count } }"
