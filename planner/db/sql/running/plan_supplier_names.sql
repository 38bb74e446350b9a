SELECT id, supplier FROM planner.suppliers
