<?xml version="1.0"?>
<FDTVersion xmlns="x-schema:DTMInformationSchema.xml" major="1" minor="2" build="beta" release="01"/>
