import { Api, shared } from './api.ts';

/** Names on the synthetic list. None is on OFAC's. */
export const LISTED = {
  person: 'Zebulon Quarrowfield',
  alias: 'Ignatius Vexmoor',
  organization: 'Synthetic Obsidian Freight Ltd',
};
export const LISTED_PERSON = { firstName: 'Zebulon', lastName: 'Quarrowfield' };
export const PERSONS_ENTRY = 900001;

export const SYNTHETIC_LIST = `<?xml version="1.0"?>
<sdnList xmlns="http://tempuri.org/sdnList.xsd">
  <publshInformation><Publish_Date>03/01/2027</Publish_Date><Record_Count>2</Record_Count></publshInformation>
  <sdnEntry>
    <uid>${PERSONS_ENTRY}</uid><firstName>Zebulon</firstName><lastName>QUARROWFIELD</lastName>
    <sdnType>Individual</sdnType><programList><program>SYNTHETIC</program></programList>
    <akaList><aka><uid>1</uid><type>a.k.a.</type><category>strong</category>
      <firstName>Ignatius</firstName><lastName>VEXMOOR</lastName></aka></akaList>
    <addressList><address><uid>2</uid><city>Nowhere</city><country>Atlantis</country></address></addressList>
  </sdnEntry>
  <sdnEntry>
    <uid>900002</uid><lastName>SYNTHETIC OBSIDIAN FREIGHT LTD.</lastName>
    <sdnType>Entity</sdnType><programList><program>SYNTHETIC</program></programList>
  </sdnEntry>
</sdnList>`;

/** The list is the bureau's, so tests that share an Estes all load this one, which changes nothing. */
export const loadSyntheticList = (connection = shared()) =>
  new Api(connection).post('/v1/sanctions-lists?kind=sdn', SYNTHETIC_LIST);
