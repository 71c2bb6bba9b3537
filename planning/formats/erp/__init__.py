"""Part libraries, stock lists and orders, as ERP systems export them."""
