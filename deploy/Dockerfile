# From the repository's root: docker build -f deploy/Dockerfile -t tallygate:0.1.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --quiet -Dquick -Dmaven.test.skip --projects server --also-make package \
    && mkdir /opt/tallygate \
    && tar -xzf server/target/tallygate-*.tar.gz -C /opt/tallygate --strip-components=1

FROM eclipse-temurin:17-jre
RUN useradd --uid 10001 --create-home tallygate && install -d -o tallygate -m 700 /data
COPY --from=build /opt/tallygate /opt/tallygate
USER 10001
ENV PATH=/opt/tallygate/bin:$PATH TALLYGATE_DATA=/data TALLYGATE_HOST=0.0.0.0
VOLUME /data
EXPOSE 7070
ENTRYPOINT ["tallygate"]
CMD ["serve"]
