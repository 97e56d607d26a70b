"""One static HTML file that shows a job, prints as a set-up sheet, and can be opened as the job again."""
