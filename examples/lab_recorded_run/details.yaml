# Added to the report as a revision.
number: EX-2026/001
laboratory: Example Laboratory
customer: Example Radio
customer_address: 2 Example Road, Đà Nẵng
