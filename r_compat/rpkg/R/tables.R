# Tables and choices of tips, in the plain forms that Python reads.

as_text <- function(x) {
  if (inherits(x, c("Date", "POSIXt"))) format(x, "%Y-%m-%d") else if (is.factor(x)) as.character(x) else x
}

plain_table <- function(x) {
  if (!is.data.frame(x)) {
    # One named string is a path if there is such a file, and else the date of one tip.
    named <- !is.null(names(x)) && !(is.character(x) && length(x) == 1 && file.exists(x))
    return(if (named) lapply(as.list(as_text(x)), as_text) else x)
  }
  columns <- lapply(x, function(column) as.vector(as_text(column)))
  if (is.character(attr(x, "row.names"))) columns <- c(list(row = rownames(x)), columns)
  data.frame(Filter(is.atomic, columns), check.names = FALSE, stringsAsFactors = FALSE)
}

plain_where <- function(where) {
  if (!is.null(names(where))) lapply(split(as.list(where), names(where)), function(values) {
    unlist(lapply(values, as_text), use.names = FALSE)
  }) else where
}
