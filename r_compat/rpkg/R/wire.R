# R values cross as lists of text and bytes: every reticulate converts those
# alike, and NA and the last digit survive.

pack <- function(x) {
  if (is.function(x)) {
    return(list(kind = "function", values = function(packed) {
      tryCatch(pack(x(unpack(packed))), error = conditionMessage)
    }))
  }
  kind <- typeof(x)
  if (kind == "NULL") {
    return(list(kind = kind))
  }
  if (kind == "S4") {
    return(list(kind = kind, attributes = lapply(attributes(x), pack)))
  }
  # Python refuses these by the argument's name, unless they lie where it never looks.
  if (!kind %in% c("logical", "integer", "double", "character", "list")) {
    return(list(kind = "other", values = class(x)[1]))
  }
  if (inherits(x, "POSIXlt")) x <- format(x, "%Y-%m-%d")
  kind <- typeof(x)
  kept <- lapply(attributes(x), pack)
  attributes(x) <- NULL
  values <- switch(kind,
    list = lapply(x, pack),
    character = lapply(as_utf8(x), function(text) if (!is.na(text)) charToRaw(text)),
    writeBin(x, raw(), endian = "little")
  )
  list(kind = kind, values = values, attributes = kept)
}

as_utf8 <- function(x) {
  # In the C locale, enc2utf8 would spell out the bytes of text that is UTF-8 already.
  convert <- !(Encoding(x) == "unknown" & validUTF8(x))
  x[convert] <- enc2utf8(x[convert])
  x
}

unpack <- function(packed) {
  values <- packed$values
  x <- switch(packed$kind,
    "NULL" = return(NULL),
    list = lapply(values, unpack),
    character = vapply(values, function(text) if (is.null(text)) NA_character_ else text, "",
      USE.NAMES = FALSE
    ),
    readBin(as.raw(values), packed$kind, length(values) / 4, endian = "little")
  )
  if (length(packed$attributes)) attributes(x) <- lapply(packed$attributes, unpack)
  x
}
