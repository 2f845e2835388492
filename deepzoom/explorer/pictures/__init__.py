"""What the page is shown: pictures of its view, from the first draft to the last, and of a point."""
