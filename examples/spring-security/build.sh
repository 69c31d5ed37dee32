#!/bin/sh
set -eu
cd "$(dirname "$0")"

if [ -f target/classes.jsa ] && [ -z "$(find pom.xml src ./*.sh jvm.options -newer target/classes.jsa)" ]; then
  exit 0
fi

rm -rf target
mvn --batch-mode --quiet package
java -Djarmode=tools -jar target/rp.jar extract --destination target/app

# One login, through the built CLI, shows which classes the RP loads. Later starts map them from an archive.
JAVA_TOOL_OPTIONS=-XX:DumpLoadedClassList=classes.txt node ../../dist/harness/cli/main.js run \
  --driver http --only id-token/valid/plain --out target/trial
cd target
java @../jvm.options -Xshare:dump -XX:SharedClassListFile=classes.txt -XX:SharedArchiveFile=classes.jsa \
  -classpath app/rp.jar >dump.log
