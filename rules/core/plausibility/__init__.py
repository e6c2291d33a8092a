"""One model of what is plausible, for forms, files, the API, the review and the drawing."""
