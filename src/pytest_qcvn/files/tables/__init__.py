"""Tables of numbers in text files and workbooks, and the correction tables read from them."""
