# cmake -DFOLDER=frontend/picture/page -DOUTPUT=FILE -P EmbedPage.cmake
# Writes the definitions for frontend/picture/assets.h.
cmake_minimum_required(VERSION 3.25)

function(sha256_in_base64 text result)
  set(alphabet ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/)
  string(SHA256 hex "${text}")
  # Three hexadecimal digits make two characters.
  foreach(start RANGE 0 63 3)
    string(SUBSTRING "${hex}00" ${start} 3 digits)
    foreach(shift 6 0)
      math(EXPR place "(0x${digits} >> ${shift}) & 63")
      string(SUBSTRING ${alphabet} ${place} 1 character)
      string(APPEND encoded ${character})
    endforeach()
  endforeach()
  string(SUBSTRING ${encoded} 0 43 encoded)
  set(${result} "${encoded}=" PARENT_SCOPE)
endfunction()

# Joins the files with this extension, in the order of their names.
function(embed name extension)
  file(GLOB paths ${FOLDER}/*.${extension})
  foreach(path IN LISTS paths)
    file(READ ${path} content)
    string(APPEND text "\n${content}")
  endforeach()
  sha256_in_base64("${text}" hash)
  set(source "${source}const Asset ${name}{R\"asset(${text})asset\", \"${hash}\"};\n" PARENT_SCOPE)
endfunction()

set(source "#include \"frontend/picture/assets.h\"\nnamespace isoproof::picture {\n")
embed(kStyle css)
embed(kScript js)
file(WRITE ${OUTPUT} "${source}}\n")
