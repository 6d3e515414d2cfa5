<Abort xmlns="x-schema:FDTHARTCommunicationSchema.xml" reason="7"/>
