"""The stages on elastic properties: laboratory plugs and fluid substitution."""
