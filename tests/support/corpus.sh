# shellcheck shell=bash
# unpack_corpus DIRECTORY: a binary file for each row of the corpus, or of $CORPUS.
unpack_corpus() {
    mkdir "$1"
    gawk -b -F '\t' -v directory="$1" '{
        file = sprintf("%s/%05d.bin", directory, NR)
        for (i = 1; i < length($2); i += 2) printf "%c", strtonum("0x" substr($2, i, 2)) >file
        close(file)
    }' "${CORPUS:-$SHARED/edid/corpus.tsv}"
}
